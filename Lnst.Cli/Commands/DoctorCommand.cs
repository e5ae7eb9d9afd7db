using System.CommandLine;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Lnst.Nodes;

namespace Lnst.Cli.Commands;

internal static class DoctorCommand
{
    public static Command Create()
    {
        var command = new Command("doctor", "Reports libraries and devices, and checks a device against the CPU.")
        {
            RunArguments.Device,
        };
        command.SetAction(parsed => Examine(parsed.GetRequiredValue(RunArguments.Device)));
        return command;
    }

    private static int Examine(string device)
    {
        Console.WriteLine($"System      {RuntimeInformation.OSDescription}, {RuntimeInformation.ProcessArchitecture}");
        Console.WriteLine($"Runtime     {RuntimeInformation.FrameworkDescription}");
        int bits = Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;
        Console.WriteLine($"Vectors     {bits} bits in the fused kernels");
        var compute = Compute.Create(device, threads: 0);
        Console.WriteLine($"Libraries   {Compute.Libraries}");
        Console.WriteLine($"libtorch    {Compute.LibraryFolder}");
        Console.WriteLine($"Device      {compute.Description}");
        Console.WriteLine();
        Console.WriteLine("Relative difference from the tensor operations on the CPU, in full precision:");
        int failures = 0;
        foreach (var (name, difference) in Checkup.Run(compute))
        {
            bool agrees = difference <= Checkup.Tolerance;
            failures += agrees ? 0 : 1;
            Console.WriteLine($"  {name,-30}{difference:0.0e+0}  {(agrees ? "ok" : "WRONG")}");
        }

        Console.WriteLine(failures == 0 ? "All agree." : $"{failures} differ. Do not use this device.");
        return failures == 0 ? 0 : 1;
    }
}

namespace Lnst.Cli.Tests;

public class DoctorTests
{
    [Fact]
    public void The_cpu_passes_and_a_device_that_is_not_there_is_refused()
    {
        using var lnst = new LnstProcess();

        string report = lnst.Run("doctor", "--device", "cpu").Succeeded().Output;

        Assert.Contains("All agree.", report);
        Assert.All(["lit smoke", "fire", "liquid surface"], look => Assert.Matches($"{look} gradient .* ok", report));
        Assert.Contains("cuda:99", lnst.Run("doctor", "--device", "cuda:99").Refusal());
    }

    [Fact]
    public void The_executable_tunes_its_process_before_libtorch_loads()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only Linux is tuned.");
        using var lnst = new LnstProcess();
        lnst.Variables["OMP_DISPLAY_ENV"] = "verbose";

        Assert.Contains("GOMP_SPINCOUNT = '3000'", lnst.Run("doctor", "--device", "cuda:99").Error);
    }

    [Fact]
    public void Libtorch_is_taken_from_a_pytorch_folder_and_the_packaged_one_is_left_alone()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only Linux's loader says what it loads.");
        using var lnst = new LnstProcess();
        string own = Path.GetDirectoryName(LnstProcess.Executable)!;
        string libraries = Directory.CreateDirectory(lnst.Folder["torch/lib"]).FullName;
        File.WriteAllText(lnst.Folder["torch/version.py"], "import os\n__version__ = '2.10.1+cu128'\n");

        // Copies, since the loader would know a link for the same file.
        foreach (string pattern in (string[])["libc10.so", "libtorch.so", "libtorch_cpu.so", "libgomp*"])
        {
            foreach (string file in Directory.GetFiles(own, pattern))
                File.Copy(file, Path.Combine(libraries, Path.GetFileName(file)));
        }

        lnst.Variables["LNST_LIBTORCH"] = lnst.Folder["torch"];
        lnst.Variables["LD_DEBUG"] = "files";
        Outcome outcome = lnst.Run("doctor").Succeeded();

        Assert.Contains($"libtorch    {libraries}\n", outcome.Output);
        Assert.Contains("cpu (this libtorch has no CUDA)", outcome.Output);
        Assert.Contains($"calling init: {libraries}/libtorch_cpu.so", outcome.Error);
        Assert.DoesNotContain($"calling init: {own}/libtorch", outcome.Error);
    }

    [Fact]
    public void A_libtorch_that_is_missing_is_named_with_the_remedy()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "tests/windows/run checks this on Windows.");
        using var lnst = new LnstProcess();
        string own = Path.GetDirectoryName(LnstProcess.Executable)!;

        // The program is copied, since it looks for its libraries beside the target of a link.
        foreach (string file in Directory.GetFiles(own).Where(file => !file.Contains("/libtorch_")))
            File.Copy(file, lnst.Folder[Path.GetFileName(file)]);
        string refusal = lnst.Watch(lnst.Folder["lnst"], ["doctor"], (_, _) => { }).Refusal();

        Assert.Contains("libtorch does not load: libtorch_cpu.so: cannot open", refusal);
        Assert.Contains("install Lnst again", refusal);
    }

    [Theory]
    [InlineData("", "holds no")]
    [InlineData("2.9.1", "which is PyTorch 2.9. Install PyTorch 2.10")]
    [InlineData("2.10.0", "does not load")]
    public void A_pytorch_folder_that_cannot_be_used_is_refused_with_the_cause(string version, string cause)
    {
        using var lnst = new LnstProcess();
        Directory.CreateDirectory(lnst.Folder["torch/lib"]);
        File.WriteAllText(lnst.Folder["torch/build-version"], version);
        string[] names = version == "" ? [] : ["libtorch_cpu.so", "libtorch_cpu.dylib", "torch_cpu.dll"];
        foreach (string name in names)
            File.WriteAllText(lnst.Folder[$"torch/lib/{name}"], "not a library");
        lnst.Variables["LNST_LIBTORCH"] = "torch";

        Assert.All([lnst.Run("doctor"), lnst.Run("run", "smoke")], outcome =>
        {
            Assert.Contains("LNST_LIBTORCH is torch, ", outcome.Refusal());
            Assert.Contains(cause, outcome.Error);
        });
    }
}

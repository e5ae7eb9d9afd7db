using System.Runtime.InteropServices;
using Google.Protobuf;
using Lnst.Nodes.Networks;
using Onnx;

namespace Lnst.Nodes.Tests;

public class CheckupTests
{
    [Fact]
    public void Every_check_notices_a_different_result()
    {
        using var lab = new Lab();

        var differences = Checkup.Compare(Checkup.Results(lab.Compute), Checkup.Results(lab.Compute, seed: 1));

        Assert.All(differences, check => Assert.InRange(check.Difference, 2 * Checkup.Tolerance, 10));
    }

    [Fact]
    public void A_card_that_convolves_in_tf32_passes_and_is_left_as_it_was()
    {
        using var lab = new Lab(fused: false);
        using var folder = new ScratchFolder();
        WriteNetworkInTf32(folder["rounded.onnx"]);
        var reference = Checkup.Results(lab.Compute);

        // As cuDNN does, the imitation asks libtorch itself whether it may round.
        string Network() => CudnnMayRound() ? folder["rounded.onnx"] : "";
        float Worst() => Checkup.Compare(Checkup.Results(lab.Compute, networkPath: Network()), reference)
            .Max(check => check.Difference);

        Assert.InRange(Checkup.InFullPrecision(Worst), 0, Checkup.Tolerance);
        Assert.InRange(Worst(), Checkup.Tolerance, 0.1f);
    }

    /// <summary>The packaged network, with its convolutions' weights rounded to 10 bits of mantissa.</summary>
    private static void WriteNetworkInTf32(string path)
    {
        var model = ModelProto.Parser.ParseFrom(File.ReadAllBytes(LoadNetwork.PackagedPath));
        foreach (TensorProto kernel in model.Graph.Initializer.Where(weight => weight.Dims.Count == 4))
        {
            byte[] bytes = kernel.RawData.IsEmpty
                ? MemoryMarshal.AsBytes<float>(kernel.FloatData.ToArray()).ToArray()
                : kernel.RawData.ToByteArray();
            foreach (ref uint bits in MemoryMarshal.Cast<byte, uint>(bytes.AsSpan()))
                bits = (bits + 0x1000) & ~0x1FFFu;
            kernel.FloatData.Clear();
            kernel.RawData = ByteString.CopyFrom(bytes);
        }

        File.WriteAllBytes(path, model.ToByteArray());
    }

    [DllImport("LibTorchSharp", EntryPoint = "THSBackend_cudnn_get_allow_tf32")]
    [return: MarshalAs(UnmanagedType.U1)]
    private static extern bool CudnnMayRound();
}

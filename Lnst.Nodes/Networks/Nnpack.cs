using System.Runtime.InteropServices;

namespace Lnst.Nodes.Networks;

/// <summary>
/// libtorch tries NNPACK for every small convolution, and prints a warning each time on processors that NNPACK does
/// not know. TorchSharp does not expose the switch that PyTorch has for this, so it is called by its C++ name.
/// </summary>
internal static class Nnpack
{
    public static unsafe void SwitchOff()
    {
        if (NativeLibrary.TryLoad("torch_cpu", typeof(torch).Assembly, null, out nint library)
            && NativeLibrary.TryGetExport(library, "_ZN2at13globalContextEv", out nint context)
            && NativeLibrary.TryGetExport(library, "_ZN2at7Context20setUserEnabledNNPACKEb", out nint enable))
        {
            ((delegate* unmanaged<nint, byte, void>)enable)(((delegate* unmanaged<nint>)context)(), 0);
        }
    }
}

namespace Lnst.Nodes;

/// <summary>
/// libtorch tries NNPACK for every small convolution, and prints a warning each time on processors that NNPACK does
/// not know. TorchSharp does not expose the switch that PyTorch has for this, so it is called by its C++ name.
/// </summary>
internal static class Nnpack
{
    public static unsafe void SwitchOff()
    {
        if (NativeRuntime.Export("_ZN2at13globalContextEv") is not 0 and var context
            && NativeRuntime.Export("_ZN2at7Context20setUserEnabledNNPACKEb") is not 0 and var enable)
        {
            ((delegate* unmanaged<nint, byte, void>)enable)(((delegate* unmanaged<nint>)context)(), 0);
        }
    }
}

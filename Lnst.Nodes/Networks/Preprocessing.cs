using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Networks;

/// <summary>The form in which a network was shown its pictures in training. Its file does not say.</summary>
internal enum Preprocessing
{
    /// <summary>What is usual for the network's family and the program that wrote it.</summary>
    Auto,

    /// <summary>RGB from 0 to 1, less ImageNet's mean and over its deviation.</summary>
    Torchvision,

    /// <summary>BGR from 0 to 255, less ImageNet's mean.</summary>
    Caffe,

    /// <summary>RGB from -1 to 1.</summary>
    Symmetric,

    /// <summary>RGB from 0 to 255, less 117.</summary>
    Centred,

    /// <summary>RGB from 0 to 1, for a network that does its own preprocessing.</summary>
    None,
}

internal static class PreprocessingExtensions
{
    public static InputScale Scale(this Preprocessing preprocessing) => preprocessing switch
    {
        Preprocessing.Torchvision => new(
            false, [1 / 0.229f, 1 / 0.224f, 1 / 0.225f], [-0.485f / 0.229f, -0.456f / 0.224f, -0.406f / 0.225f]),
        Preprocessing.Caffe => new(true, [255, 255, 255], [-103.06f, -115.90f, -123.15f]),
        Preprocessing.Symmetric => new(false, [2, 2, 2], [-1, -1, -1]),
        Preprocessing.Centred => new(false, [255, 255, 255], [-117, -117, -117]),
        Preprocessing.None => new(false, [1, 1, 1], [0, 0, 0]),
        _ => throw new ArgumentOutOfRangeException(nameof(preprocessing)),
    };
}

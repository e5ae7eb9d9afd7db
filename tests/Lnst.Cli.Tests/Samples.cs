namespace Lnst.Cli.Tests;

internal static class Samples
{
    public const string TwoPoints = """
        ply
        format ascii 1.0
        element vertex 2
        property float x
        property float y
        property float z
        end_header
        0 0 0
        1 2 3

        """;
}

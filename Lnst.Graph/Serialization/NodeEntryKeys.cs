namespace Lnst.Graph;

/// <summary>The keys of a node in a graph file.</summary>
internal static class NodeEntryKeys
{
    public const string Type = "type";
    public const string Parameters = "parameters";
    public const string Inputs = "inputs";
    public const string Bypass = "bypass";
    public const string Position = "position";

    public static readonly string[] All = [Type, Parameters, Inputs, Bypass, Position];
}

namespace Lnst.Tests;

/// <summary>What users store or build, as an earlier build made it. tests/Samples/freeze makes a release's.</summary>
internal static class FrozenSamples
{
    public const string Advice = "What users have saved must keep its look, so fix the code and leave the sample.";

    public static IEnumerable<string> Releases =>
        Directory.GetDirectories(Repository.File("tests/Samples"), "release-*").Select(Path.GetFileName)!;

    public static string File(string folder, string name) => Repository.File($"tests/Samples/{folder}/{name}");

    /// <summary>The settings with which a release made its picture of a graph.</summary>
    public static string[] Settings(string release, string graph) =>
        System.IO.File.ReadLines(File(release, "settings.txt"))
            .Select(line => line.Split(' ')).Single(words => words[0] == graph)[1..];
}

using System.Text.RegularExpressions;

namespace Lnst.Cli.Tests;

/// <summary>Holds each project to the order of its folders in docs/architecture.md.</summary>
public sealed partial class FolderOrderTests
{
    /// <summary>Stands for the files beside the project file, which come last.</summary>
    private const string Top = "";

    [Theory]
    [InlineData("Lnst.Graph", "Lnst.Graph")]
    [InlineData("Lnst.Formats", "Lnst.Formats")]
    [InlineData("Lnst.Nodes", "Lnst.Nodes")]
    [InlineData("Lnst.Editor", "Lnst.Editor")]
    [InlineData("Lnst.Cli", "lnst")]
    public void AFolderUsesOnlyThoseBeforeIt(string project, string assembly)
    {
        Dictionary<string, string> files = Sources(project);
        string[] order = StatedOrder(project), folders = [.. files.Keys.Select(FolderOf).Distinct().Except([Top])];

        string[] wrong = Breaches(files, assembly, [.. order, .. folders.Except(order)]);

        Assert.True(wrong.Length == 0, string.Join('\n', wrong));
        Assert.Equal(folders.Order(), order.Order());
    }

    [Theory]
    [InlineData("Low/A.cs", "class A { B? b; }", "B")]
    [InlineData("Low/A.cs", "class A { int N => 1.Twice(); }", "Twice")]
    [InlineData("Low/A.axaml", "<h:B />", "B")]
    public void AUseOfALaterFolderIsFound(string path, string text, string name)
    {
        var files = new Dictionary<string, string>
        {
            [path] = text,
            ["High/B.cs"] = "class B; static class C { public static int Twice(this int n) => 2 * n; }",
        };

        Assert.Equal([$"{path} uses High: {name}"], Breaches(files, "Sample", ["Low", "High"]));
        Assert.Empty(Breaches(files, "Sample", ["High", "Low"]));
    }

    private static string[] Breaches(Dictionary<string, string> files, string assembly, string[] order)
    {
        List<string> ranks = [.. order, Top];
        return [.. from use in SourceUses.In(files, assembly)
                   where ranks.IndexOf(FolderOf(use.Owner)) > ranks.IndexOf(FolderOf(use.User))
                   group use.Name by (use.User, Folder: FolderOf(use.Owner)) into names
                   let folder = names.Key.Folder == Top ? "the top" : names.Key.Folder
                   orderby names.Key
                   select $"{names.Key.User} uses {folder}: {string.Join(", ", names.Distinct())}"];
    }

    private static string FolderOf(string path) => path.Contains('/') ? path.Split('/')[0] : Top;

    /// <summary>The first column of the table under the heading that is the project's name.</summary>
    private static string[] StatedOrder(string project) =>
    [
        .. File.ReadLines(Repository.File("docs/architecture.md"))
            .SkipWhile(line => line != $"### {project}").Skip(1).TakeWhile(line => !line.StartsWith('#'))
            .Where(line => line.StartsWith('|'))
            .SelectMany(row => Quoted().Matches(row.Split('|')[1])).Select(name => name.Groups[1].Value),
    ];

    private static Dictionary<string, string> Sources(string project)
    {
        string root = Repository.File(project);
        Dictionary<string, string> files = (
            from path in Directory.EnumerateFiles(root, "*", SearchOption.AllDirectories)
            let relative = Path.GetRelativePath(root, path).Replace('\\', '/')
            where Path.GetExtension(path) is ".cs" or ".axaml" && FolderOf(relative) is not ("bin" or "obj")
            select (relative, File.ReadAllText(path))).ToDictionary();
        files["Usings.cs"] = File.ReadAllText(Repository.Intermediate(project, $"{project}.GlobalUsings.g.cs"));
        return files;
    }

    [GeneratedRegex(@"`(\w+)`")]
    private static partial Regex Quoted();
}

namespace Lnst.Tests;

/// <summary>Finds files of the checkout, and of the corpus beside it.</summary>
internal static class Repository
{
    private static readonly string Root = FindRoot();

    /// <summary>Such as Release/net10.0.</summary>
    private static readonly string Configuration =
        Path.GetRelativePath(Path.Combine(AppContext.BaseDirectory, "..", ".."), AppContext.BaseDirectory);

    public static string File(string relative) => Path.GetFullPath(Path.Combine(Root, relative));

    /// <summary>A file that a project has built, in the configuration that the tests were built in.</summary>
    public static string Built(string project, string name) => File($"{project}/bin/{Configuration}/{name}");

    /// <summary>A file that a project's build has generated for itself.</summary>
    public static string Intermediate(string project, string name) => File($"{project}/obj/{Configuration}/{name}");

    /// <summary>A path in the corpus. Skips the calling test where there is no corpus.</summary>
    public static string Corpus(string relative = "")
    {
        string corpus = File("../shared/corpus");
        Assert.SkipUnless(Directory.Exists(corpus), "The corpus is not at ../shared/corpus.");
        return Path.Combine(corpus, relative);
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!System.IO.File.Exists(Path.Combine(folder.FullName, "Lnst.sln")))
            folder = folder.Parent ?? throw new InvalidOperationException("The tests run outside the checkout.");
        return folder.FullName;
    }
}

namespace Lnst.Tests;

/// <summary>Compares previews with pictures that are kept in the checkout.</summary>
internal static class ReferencePicture
{
    /// <summary>The most <see cref="Preview.ErrorFrom"/>. docs/developing/testing.md has what rounding gives.</summary>
    public const double Tolerance = 0.15;

    public static string Folder { get; } = Repository.File("tests/Lnst.Nodes.Tests/References");

    /// <summary>Compares with a picture of today's look, or replaces that under tests/update-references.</summary>
    public static void Check(string name, Preview actual)
    {
        string path = Path.Combine(Folder, $"{name}.png");
        if (Environment.GetEnvironmentVariable("LNST_UPDATE_REFERENCES") == "1")
            actual.Write(path);
        Compare(path, actual, "If that is meant, run tests/update-references.");
    }

    /// <summary>Fails unless a preview is like a file, and then leaves it in out/failed to be looked at.</summary>
    public static void Compare(string path, Preview actual, string advice)
    {
        double? error = File.Exists(path) ? actual.ErrorFrom(Preview.Read(path)) : null;
        if (error <= Tolerance)
            return;

        string kept = Repository.File($"out/failed/{Path.GetRelativePath(Repository.File("tests"), path)}");
        actual.Write(kept);
        string cause = error is null ? "is missing" : $"is missed by {error:G2}, where {Tolerance} is allowed";
        Assert.Fail($"{path} {cause}. The actual picture is {kept}. {advice}");
    }
}

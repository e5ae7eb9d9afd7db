namespace Lnst.Graph;

/// <summary>Knows what a run reads and writes, and keeps the two apart.</summary>
internal sealed class RunFiles(string outputFolder)
{
    private const int MostLinksFollowed = 40;

    private static readonly StringComparer SameFile =
        OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    private readonly Lock gate = new();

    // Both are keyed by the path with its links resolved.
    private readonly OrderedDictionary<string, string> inputs = new(SameFile);
    private readonly OrderedDictionary<string, (string Owner, string Path)> outputs = new(SameFile);

    public string OutputFolder { get; } = Path.GetFullPath(outputFolder);

    public IReadOnlyList<string> Inputs
    {
        get
        {
            lock (gate)
                return [.. inputs.Values];
        }
    }

    /// <summary>The folders of the paths claimed so far.</summary>
    public IReadOnlyList<string> OutputFolders
    {
        get
        {
            lock (gate)
                return [.. outputs.Values.Select(output => Path.GetDirectoryName(output.Path)!).Distinct()];
        }
    }

    /// <summary>The paths that a node claimed and that now exist.</summary>
    public IReadOnlyList<string> WrittenBy(string owner) => [.. ClaimedBy(owner).Where(Path.Exists)];

    public IReadOnlyList<string> ClaimedBy(string owner)
    {
        lock (gate)
            return [.. outputs.Values.Where(output => output.Owner == owner).Select(output => output.Path)];
    }

    public bool IsInput(string fullPath)
    {
        string real = ResolveLinks(fullPath);
        lock (gate)
            return inputs.ContainsKey(real);
    }

    public void DeclareInput(string path)
    {
        string full = Path.GetFullPath(path);
        string real = ResolveLinks(full);
        lock (gate)
        {
            if (outputs.ContainsKey(real))
                throw WouldOverwrite(full);
            inputs.TryAdd(real, full);
        }
    }

    public string Claim(string owner, string relative)
    {
        string full = Path.GetFullPath(relative, OutputFolder);
        string inside = Path.GetRelativePath(OutputFolder, full);
        if (Path.IsPathRooted(relative) || inside.Split(Path.DirectorySeparatorChar)[0] is "." or "..")
        {
            throw new NodeException(
                $"'{relative}' does not name a file inside the output folder. Give a relative name without '..'.");
        }

        try
        {
            string real = ResolveLinks(full);
            lock (gate)
            {
                if (inputs.TryGetValue(real, out string? input))
                    throw WouldOverwrite(input);
                if (!outputs.TryAdd(real, (owner, full)) && outputs[real].Owner is var other && other != owner)
                    throw new NodeException($"'{other}' already writes {full}. Give one of the two another name.");
            }

            Directory.CreateDirectory(Path.GetDirectoryName(full)!);
            return full;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw CannotWrite(full, failure);
        }
    }

    public static NodeException CannotWrite(string path, Exception cause) =>
        new($"Cannot write {path}: {cause.Message.TrimEnd('.')}. Choose another output folder.", cause);

    private static NodeException WouldOverwrite(string input) =>
        new($"The run would overwrite its own input {input}. Choose another output folder.");

    // File.ResolveLinkTarget follows only the last component, and a linked folder is the usual case.
    private static string ResolveLinks(string fullPath)
    {
        string real = Path.GetPathRoot(fullPath)!;
        var ahead = new Stack<string>(Enumerable.Reverse(Components(fullPath)));
        for (int followed = 0; ahead.TryPop(out string? name);)
        {
            string next = Path.GetFullPath(name, real);
            if (new FileInfo(next).LinkTarget is not { } target)
            {
                real = next;
                continue;
            }

            if (++followed > MostLinksFollowed)
                throw new IOException($"The links in {fullPath} form a loop.");
            if (Path.IsPathRooted(target))
                real = Path.GetPathRoot(target)!;
            foreach (string component in Enumerable.Reverse(Components(target)))
                ahead.Push(component);
        }

        return real;
    }

    private static string[] Components(string path) =>
        path[Path.GetPathRoot(path.AsSpan()).Length..]
            .Split(
                [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar], StringSplitOptions.RemoveEmptyEntries);
}

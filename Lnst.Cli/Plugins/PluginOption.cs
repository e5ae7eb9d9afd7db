using System.Collections.Concurrent;
using System.CommandLine;
using System.Reflection;
using Lnst.Nodes;

namespace Lnst.Cli.Plugins;

/// <summary><c>--plugin</c>, which is the only way in for other people's code. No file can name a plugin.</summary>
internal static class PluginOption
{
    // A file that was loaded twice would give two classes for each node.
    private static readonly ConcurrentDictionary<string, Assembly> Loaded = [];

    public static Option<string[]> Option { get; } = new("--plugin")
    {
        Description = "Loads the nodes of a plugin. Its code runs with your permissions. You can repeat this option.",
        HelpName = "FILE.dll",
    };

    /// <summary>The absolute paths of the plugins on the command line.</summary>
    public static IEnumerable<string> Files(ParseResult parsed) => (parsed.GetValue(Option) ?? [])
        .Select(file => string.IsNullOrWhiteSpace(file)
            ? throw new UsageException("--plugin is empty. Give the path of a .dll file.")
            : Path.GetFullPath(file))
        .Distinct();

    /// <summary>The built-in node types, and those of the plugins.</summary>
    public static NodeCatalogue Catalogue(ParseResult parsed) => Files(parsed).Aggregate(BuiltIn.Catalogue, Add);

    private static NodeCatalogue Add(NodeCatalogue known, string file)
    {
        UsageException Refusal(string cause) => new($"the plugin {file} {cause}");

        if (Directory.Exists(file))
            throw Refusal("is a folder. Name the .dll in it.");
        if (!File.Exists(file))
            throw Refusal($"is not there. {Suggestion.ForFile(file)}");

        try
        {
            NodeCatalogue own = NodeCatalogue.FromAssemblies(Loaded.GetOrAdd(file, Load));
            if (own.Types.Count == 0)
                throw Refusal("has no node types. Each is a class with a [Node] attribute.");
            if (own.Types.FirstOrDefault(type => known.Find(type.Name) is not null) is { } twin)
                throw Refusal($"has a node type '{twin.Name}', and that name is taken. Rename it.");
            // Runs the constructors now, so that one which fails is blamed on its plugin.
            _ = own.Types.SelectMany(type => type.Parameters).Select(parameter => parameter.Default).ToList();
            return NodeCatalogue.FromTypes(known.Types.Concat(own.Types).Select(type => type.Class));
        }
        catch (BadImageFormatException)
        {
            throw Refusal("is not a .NET assembly for this processor. Name the .dll that its project builds.");
        }
        catch (ReflectionTypeLoadException failure)
        {
            throw Refusal($"does not fit this Lnst: {failure.LoaderExceptions[0]?.Message.Trim()} Build it again.");
        }
        catch (Exception failure) when (failure is not UsageException)
        {
            throw Refusal($"cannot be loaded: {failure.GetBaseException().Message.Trim()}");
        }
    }

    private static Assembly Load(string file)
    {
        var context = new PluginContext(file);
        Assembly plugin = context.LoadFromAssemblyPath(file);
        // Otherwise a missing one would show only when a node first calls it.
        foreach (AssemblyName needed in plugin.GetReferencedAssemblies())
        {
            try
            {
                context.LoadFromAssemblyName(needed);
            }
            catch (IOException)
            {
                throw new UsageException(
                    $"the plugin {file} needs {needed.Name} {needed.Version}, which is missing or older here. "
                    + "Put it beside the plugin, or build the plugin against this version of Lnst.");
            }
        }

        return plugin;
    }
}

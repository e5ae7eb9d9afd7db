using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Lnst.Cli.Tests;

/// <summary>Finds which files of a project name a type or a member that another declares.</summary>
internal static partial class SourceUses
{
    /// <summary>The assemblies that the tests run with, but for the one that is read from its source.</summary>
    public static IEnumerable<MetadataReference> References(string without = "") =>
        from path in ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
        where Path.GetFileNameWithoutExtension(path) != without
        select MetadataReference.CreateFromFile(path);

    /// <summary>Each use, with the paths of the file that has it and of the file that declares what it names.</summary>
    /// <param name="files">The text of C# and XAML files, by path.</param>
    /// <param name="assembly">The name of the assembly that they make.</param>
    public static IEnumerable<(string User, string Name, string Owner)> In(
        IReadOnlyDictionary<string, string> files, string assembly)
    {
        var compilation = CSharpCompilation.Create(
            assembly,
            from file in files
            where file.Key.EndsWith(".cs", StringComparison.Ordinal)
            select CSharpSyntaxTree.ParseText(file.Value, path: file.Key),
            References(without: assembly));
        IEnumerable<(string User, ISymbol? Symbol)> inCode =
            from tree in compilation.SyntaxTrees
            let model = compilation.GetSemanticModel(tree)
            from name in tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
            select (tree.FilePath, model.GetSymbolInfo(name).Symbol);
        IEnumerable<(string User, ISymbol? Symbol)> inMarkup =
            from file in files
            where file.Key.EndsWith(".axaml", StringComparison.Ordinal)
            from match in PrefixedType().Matches(file.Value)
            from type in compilation.GetSymbolsWithName(match.Groups[1].Value, SymbolFilter.Type)
            select (file.Key, (ISymbol?)type);
        return (from use in inCode.Concat(inMarkup)
                where use.Symbol is not (null or INamespaceSymbol)
                from place in use.Symbol.Locations
                where place.IsInSource
                select (use.User, use.Symbol.Name, place.SourceTree!.FilePath)).Distinct();
    }

    [GeneratedRegex(@"\b(?!x:)[a-z]+:([A-Z]\w*)")]
    private static partial Regex PrefixedType();
}

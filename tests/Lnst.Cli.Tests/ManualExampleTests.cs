using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Lnst.Cli.Tests;

/// <summary>
/// Compiles the manual's C# as a plugin's author would, against the public API. Each block holds whole classes, whole
/// top-level statements or both, and may use the classes of the blocks above it on its page.
/// </summary>
public sealed partial class ManualExampleTests
{
    private const string Usings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Net.Http;
        global using System.Threading;
        global using System.Threading.Tasks;
        global using Lnst.Formats;
        global using Lnst.Graph;
        global using Lnst.Nodes;
        global using TorchSharp;
        global using static TorchSharp.torch;
        global using F = TorchSharp.torch.nn.functional;
        """;

    private static readonly MetadataReference[] References = [.. SourceUses.References(without: "Lnst.Cli.Tests")];

    public static TheoryData<string> Pages =>
    [
        .. from file in Directory.GetFiles(Repository.File("docs"), "*.md", SearchOption.AllDirectories)
               .Append(Repository.File("README.md"))
           where Block().IsMatch(File.ReadAllText(file))
           select Path.GetRelativePath(Repository.File("."), file),
    ];

    [Theory]
    [MemberData(nameof(Pages))]
    public void The_examples_of_a_page_compile(string page)
    {
        string[] errors = [.. Errors(page, File.ReadAllText(Repository.File(page)))];
        Assert.True(errors.Length == 0, string.Join('\n', errors));
    }

    [Theory]
    [InlineData("Func<Particles, Particles> copy = particles => particles.WithChange([]);", "WithChange")]
    [InlineData("public sealed class Idle : FrameNode<Volume>;", "Process")]
    [InlineData("Console.WriteLine(typeof(Lnst.Nodes.Temporal.TemporalSmooth));", "Temporal")]
    public void A_stale_or_internal_name_is_reported_with_its_line(string code, string name)
    {
        string error = Assert.Single(Errors("page.md", $"# Page\n\n```csharp\n{code}\n```\n"));
        Assert.StartsWith("page.md(4,", error, StringComparison.Ordinal);
        Assert.Contains(name, error, StringComparison.Ordinal);
    }

    private static IEnumerable<string> Errors(string page, string text)
    {
        List<SyntaxTree> above = [CSharpSyntaxTree.ParseText(Usings)];
        foreach (Group code in Block().Matches(text).Select(block => block.Groups["code"]))
        {
            string blankLines = new('\n', text.AsSpan(0, code.Index).Count('\n'));
            SyntaxTree tree = CSharpSyntaxTree.ParseText(blankLines + code.Value, path: page);
            bool isProgram = tree.GetRoot().ChildNodes().OfType<GlobalStatementSyntax>().Any();
            var options = new CSharpCompilationOptions(
                isProgram ? OutputKind.ConsoleApplication : OutputKind.DynamicallyLinkedLibrary,
                nullableContextOptions: NullableContextOptions.Enable);
            var compilation = CSharpCompilation.Create("Example", [.. above, tree], References, options);
            foreach (Diagnostic found in compilation.GetSemanticModel(tree).GetDiagnostics())
            {
                if (found.Severity >= DiagnosticSeverity.Warning)
                    yield return found.ToString();
            }

            if (!isProgram)
                above.Add(tree);
        }
    }

    [GeneratedRegex(@"^ *```csharp\r?\n(?<code>.*?)^ *```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Block();
}

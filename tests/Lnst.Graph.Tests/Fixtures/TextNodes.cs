namespace Lnst.Graph.Tests;

internal enum LetterCase
{
    /// <summary>Leaves the letters alone.</summary>
    AsWritten,
    UpperCase,
}

[Node("read-text", "Text")]
internal sealed class ReadText : FrameNode<string>
{
    [Parameter(Path = PathKind.File)]
    public string Path { get; init; } = "";

    [Fallback(nameof(Path))]
    public Input<string>? Fallback { get; init; }

    protected override IEnumerable<string> Validate() => Path.Length == 0 ? ["it has no path."] : [];

    protected override string Process(Frame frame) => File.ReadAllText(Path);
}

/// <summary>
/// Spells a <see cref="Number"/> out,
/// as <c>text</c>.
/// </summary>
[Node("spell-out", "Text", Version = 3)]
internal sealed class SpellOut : FrameNode<string>
{
    /// <summary>What to spell.</summary>
    public required Input<Number> SomeNumber { get; init; }

    /// <summary>Multiplies the number.</summary>
    [Parameter(Min = 0.1, Max = 2.2, Unit = "times")]
    public float Scale { get; init; } = 1;

    [Parameter]
    public double Shift { get; init; }

    [Parameter]
    public LetterCase LetterCase { get; init; }

    [Parameter]
    public bool Loud { get; init; }

    [Parameter(Path = PathKind.Sequence)]
    public string Cache { get; init; } = "";

    protected override string Process(Frame frame) =>
        FormattableString.Invariant($"n={(frame.Get(SomeNumber).Value * Scale) + Shift}{(Loud ? "!" : "")}");
}

[Node("write-text", "Text", Title = "Export Text", Lane = Lane.Io)]
internal sealed class WriteText : SinkNode
{
    public required Input<string> Text { get; init; }

    [Parameter]
    public string Name { get; init; } = "text/#.txt";

    protected override void Write(Frame frame) => File.WriteAllText(
        Context.OutputPath(Name.Replace("#", NodeParameter.Spell(frame.Number), StringComparison.Ordinal)),
        frame.Get(Text));
}

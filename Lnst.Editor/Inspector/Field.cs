namespace Lnst.Editor.Inspector;

/// <summary>One row of the inspector. It holds no value: it reads and edits the document.</summary>
internal abstract class Field(string label, string help) : ObservableObject
{
    // What was typed and refused, which stays in the box to be corrected.
    private string? refused;

    public string Label { get; } = label;

    public string Help { get; } = help;

    public string Error { get; private set; } = "";

    /// <summary>
    /// The value as text. Setting it to something unacceptable sets <see cref="Error"/> and edits nothing.
    /// </summary>
    public string Text
    {
        get => refused ?? Read();
        set
        {
            if (value == Text)
                return;
            try
            {
                Write(value);
                Refresh();
            }
            catch (FormatException failure)
            {
                (refused, Error) = (value, failure.Message);
                OnPropertyChanged(nameof(Error));
            }
        }
    }

    public virtual void Refresh()
    {
        (refused, Error) = (null, "");
        OnPropertyChanged(string.Empty);
    }

    protected abstract string Read();

    /// <exception cref="FormatException">The text is not an acceptable value.</exception>
    protected abstract void Write(string text);
}

/// <summary>Text that is not a node's parameter: an id, a title, a run's setting.</summary>
internal sealed class PlainField(string label, string help, Func<string> read, Action<string> write)
    : Field(label, help)
{
    public string Placeholder { get; init; } = "";

    public bool IsParagraph { get; init; }

    protected override string Read() => read();

    protected override void Write(string text) => write(text.Trim());
}

/// <summary>A run's setting that is one of a few words.</summary>
internal sealed class MenuField(string label, string help, string[] choices, Func<string> read, Action<string> write)
    : Field(label, help)
{
    public IReadOnlyList<string> Choices { get; } = choices;

    protected override string Read() => read();

    protected override void Write(string text)
    {
        // A menu that is being taken down selects nothing.
        if (Choices.Contains(text))
            write(text);
    }
}

/// <summary>A node's bypass, where the graph exposes it.</summary>
internal sealed class SwitchField(string label, string help, Func<bool> read, Action<bool> write) : Field(label, help)
{
    public bool IsOn
    {
        get => read();
        set => write(value);
    }

    protected override string Read() => NodeParameter.Spell(IsOn);

    protected override void Write(string text) => IsOn = bool.Parse(text);
}

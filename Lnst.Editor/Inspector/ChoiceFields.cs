namespace Lnst.Editor.Inspector;

/// <summary>A switch.</summary>
internal sealed class FlagField(FieldSource source) : ParameterField(source)
{
    public bool IsOn
    {
        get => Value is true;
        set => Text = NodeParameter.Spell(value);
    }
}

/// <summary>One of an enum's values.</summary>
internal sealed class ChoiceField(FieldSource source) : ParameterField(source)
{
    public IReadOnlyList<ParameterChoice> Choices => field ??= Parameter.Choices;

    public ParameterChoice? Chosen
    {
        get => Choices.FirstOrDefault(choice => choice.Value.Equals(Value));
        set => Text = value?.Name ?? Text;
    }
}

/// <summary>A comma-separated list, such as a network's layers, with a button for each suggested name.</summary>
internal sealed class ListField(FieldSource source) : ParameterField(source)
{
    public IReadOnlyList<ListItem> Items =>
        field ??= [.. Parameter.Suggestions.Select(name => new ListItem(this, name))];

    public string[] Names => Text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    public override void Refresh()
    {
        base.Refresh();
        foreach (ListItem item in Items)
            item.Refresh();
    }
}

/// <summary>A name that a <see cref="ListField"/> may hold.</summary>
internal sealed class ListItem(ListField list, string name) : ObservableObject
{
    public string Name { get; } = name;

    public bool IsOn
    {
        get => list.Names.Contains(Name);
        set
        {
            string[] names = [.. value ? list.Names.Union([Name]) : list.Names.Except([Name])];
            list.Text = string.Join(',', list.Parameter.Suggestions.Intersect(names).Union(names));
        }
    }

    public void Refresh() => OnPropertyChanged(nameof(IsOn));
}

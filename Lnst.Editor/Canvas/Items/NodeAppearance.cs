using Lnst.Editor.Editing;
using Lnst.Editor.Layout;
using Lnst.Editor.Theme;

namespace Lnst.Editor.Canvas;

/// <summary>What the canvas shows of a plain node, a group or a group's port, whatever its values.</summary>
internal sealed record NodeAppearance(
    string Title, string? Category, string Help, GroupPort[] Inputs, GroupPort[] Outputs)
{
    public const string GroupCategory = "Groups";
    public const string InputHelp = "An input of this group. Its id is the name of the port on the group's node.";
    public const string OutputHelp = "An output of this group. Its id is the name of the port on the group's node.";

    public static NodeAppearance Of(NodeEntry entry, NodeType? type) => new(
        type?.Title ?? entry.Type,
        type?.Category,
        type?.Help ?? "No loaded plugin has this node. It is saved as it is.",
        [.. NodeShape.Ports(entry, type).Select(port => new GroupPort(port, type?.FindInput(port)?.Type))],
        type is { Output: null } ? [] : [new GroupPort("output", type?.Output)]);

    public static NodeAppearance Of(NodeEntry entry, NodeType? type, GraphLevel level)
    {
        NodeAppearance plain = Of(entry, type);
        string title = Wording.Label(entry.Id);
        if (level.GroupAt(entry.Id) is { } group)
        {
            return new NodeAppearance(
                title,
                GroupCategory,
                $"{group.Body.Description} Double-click this group to enter it.".Trim(),
                [.. group.Inputs.UnionBy(plain.Inputs, port => port.Name)],
                [.. group.Outputs]);
        }

        Type? taken = level.Group?.Inputs.FirstOrDefault(port => port.Name == entry.Id)?.Type;
        return entry switch
        {
            { Group: not null } =>
                plain with { Title = title, Help = "This group cannot be read. It is saved as it is." },
            { Type: GroupFormat.Input } => new($"In: {title}", GroupCategory, InputHelp, [], [new(entry.Id, taken)]),
            { Type: GroupFormat.Output } =>
                new($"Out: {title}", GroupCategory, OutputHelp, [new(GroupFormat.OutputPort, null)], []),
            _ => plain,
        };
    }

    public bool IsLike(NodeAppearance other) => (Title, Category, Help) == (other.Title, other.Category, other.Help)
        && Inputs.SequenceEqual(other.Inputs)
        && Outputs.SequenceEqual(other.Outputs);
}

using Avalonia.Controls;
using Avalonia.Data;
using Lnst.Editor.Editing;

namespace Lnst.Editor.Inspector;

/// <summary>Text that is in a field's box, and not yet in the graph.</summary>
internal static class Typing
{
    public static void Commit(TextBox box) => Binding(box)?.UpdateSource();

    public static void Discard(TextBox box)
    {
        (box.DataContext as Field)?.Refresh();
        Binding(box)?.UpdateTarget();
    }

    /// <summary>Takes back what is being typed, so that it can be redone, or else the last edit.</summary>
    public static void Undo(TextBox box, GraphSession session)
    {
        (string typed, GraphDocument before) = (box.Text ?? "", session.Document);
        Commit(box);
        if (session.Document == before)
        {
            Discard(box);
            if ((box.Text ?? "") != typed)
                return;
        }

        session.UndoCommand.Execute(null);
    }

    private static BindingExpressionBase? Binding(TextBox box) =>
        BindingOperations.GetBindingExpressionBase(box, TextBox.TextProperty);
}

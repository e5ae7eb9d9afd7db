using Avalonia.Controls;
using Avalonia.Input;
using Avalonia.Interactivity;

namespace Lnst.Editor.Search;

/// <summary>The search box and its matches. The box keeps the focus, and the arrow keys choose.</summary>
internal sealed partial class SearchView : UserControl
{
    public SearchView()
    {
        InitializeComponent();
        AddHandler(KeyDownEvent, OnKey, RoutingStrategies.Tunnel);
        Matches.Tapped += (_, tap) =>
        {
            if ((tap.Source as StyledElement)?.DataContext is not SearchItem type)
                return;
            Search.Chosen = type;
            Search.AcceptCommand.Execute(null);
        };
    }

    private SearchViewModel Search => (SearchViewModel)DataContext!;

    public void TakeFocus() => Query.Focus();

    private void OnKey(object? sender, KeyEventArgs e)
    {
        e.Handled = e.Key is Key.Up or Key.Down or Key.Enter or Key.Tab or Key.Escape;
        if (e.Key is Key.Up or Key.Down)
            Search.MoveChoice(e.Key == Key.Up ? -1 : 1);
        else if (e.Key is Key.Enter)
            Search.AcceptCommand.Execute(null);
        else if (e.Key is Key.Escape or Key.Tab)
            Search.IsOpen = false;
    }
}

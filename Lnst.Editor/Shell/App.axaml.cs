using Avalonia.Markup.Xaml;

namespace Lnst.Editor.Shell;

/// <summary>The theme.</summary>
internal sealed class App : Application
{
    public override void Initialize() => AvaloniaXamlLoader.Load(this);
}

using Avalonia.Controls;
using Avalonia.Media;
using Avalonia.Threading;
using Lnst.Editor.Shell;
using Lnst.Editor.Theme;

namespace Lnst.Editor;

/// <summary>Opens the editor.</summary>
public static class EditorHost
{
    /// <summary>Shows the window, and returns when it is closed. Call it once, on the main thread.</summary>
    /// <exception cref="PlatformNotSupportedException">
    /// There is no display, or a library for it is missing.
    /// </exception>
    public static void Run(EditorOptions options)
    {
        if (OperatingSystem.IsLinux() && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("DISPLAY")))
            throw NoDisplay("DISPLAY is not set", null);
        try
        {
            // Menus and tooltips stay inside the window, as their round corners would need a compositor.
            Configure().UsePlatformDetect().With(new X11PlatformOptions { OverlayPopups = true })
                .SetupWithoutStarting();
        }
        catch (Exception failure)
        {
            // Avalonia has no exception type of its own for a display that does not answer.
            throw NoDisplay(failure.GetBaseException().Message.Split('\n', '.')[0], failure);
        }

        using var space = new Workspace(options);
        var window = new MainWindow(space);
        if (options.Graph is { } graph)
            space.Files.Show(graph);
        else
            space.Files.IsStartOpen = true;
        window.Opened += async (_, _) => await space.Files.Recover();
        Dispatcher.UIThread.UnhandledException += (_, crash) =>
        {
            // The document is immutable, so it is still sound, and closing would only cost the user their history.
            crash.Handled = true;
            Console.Error.WriteLine(crash.Exception);
            space.Autosave.Flush();
            space.Status.ShowError(
                $"This may be a defect in Lnst: {crash.Exception.Message} The terminal has details.");
        };
        Application.Current!.Run(window);
    }

    /// <summary>The application and its font, on no platform yet.</summary>
    internal static AppBuilder Configure() => AppBuilder.Configure<App>()
        .WithInterFont()
        .With(new FontManagerOptions { DefaultFamilyName = TextLayouts.Family });

    private static PlatformNotSupportedException NoDisplay(string cause, Exception? failure) => new(
        $"The editor cannot open a window: {cause}. Start it on a desktop, or use `lnst run`, which needs no display.",
        failure);
}

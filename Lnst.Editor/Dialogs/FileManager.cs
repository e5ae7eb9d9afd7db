using System.ComponentModel;
using System.Diagnostics;

namespace Lnst.Editor.Dialogs;

/// <summary>Shows a folder on the desktop. Avalonia's launcher would put the path into a shell's command.</summary>
internal static class FileManager
{
    /// <param name="folder">Absolute, so that it cannot be taken for an option.</param>
    /// <returns>Why it failed, or null.</returns>
    public static async Task<string?> Show(string folder)
    {
        // With the separator, it cannot stand for a program of the same name.
        ProcessStartInfo start = OperatingSystem.IsWindows()
            ? new(Path.Join(folder, "\\")) { UseShellExecute = true }
            : OperatingSystem.IsMacOS() ? new("open", ["-a", "Finder", folder])
            : new("xdg-open", [folder]);
        try
        {
            using Process? opener = Process.Start(start);
            if (opener is null || start.UseShellExecute)
                return null;
            await opener.WaitForExitAsync();
            return opener.ExitCode == 0 ? null : $"{start.FileName} found no file manager.";
        }
        catch (Win32Exception)
        {
            return $"{start.FileName} cannot be started.";
        }
    }
}

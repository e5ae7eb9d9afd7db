using System.Text.Json;

namespace Lnst.Cli.Running;

/// <summary>Progress for a program: a JSON object to a line, for each finished frame and each percent.</summary>
internal sealed class ProgressJson(TextWriter output)
{
    private (int Percent, int Frames) shown;

    public void Observe(RunEvent happening)
    {
        switch (happening)
        {
            case RunStarted start:
                Write(new { @event = "start", frames = FrameSelection.Of(start.Frames).ToString() });
                break;
            case NodeMessage message:
                Write(new
                {
                    @event = message.IsWarning ? "warning" : "report",
                    node = message.NodeId,
                    text = message.Text,
                });
                break;
            case RunProgress progress when ((int)(100 * progress.Fraction), progress.FramesDone) != shown:
                shown = ((int)(100 * progress.Fraction), progress.FramesDone);
                Write(new
                {
                    @event = "progress",
                    percent = shown.Percent,
                    framesDone = progress.FramesDone,
                    frameCount = progress.FrameCount,
                    secondsLeft = (int?)progress.Remaining?.TotalSeconds,
                });
                break;
        }
    }

    private void Write<T>(T line) => output.WriteLine(JsonSerializer.Serialize(line));
}

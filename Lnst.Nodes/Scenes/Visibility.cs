using System.Numerics;
using Lnst.Nodes.Rendering;

namespace Lnst.Nodes.Scenes;

/// <summary>Whether the camera has seen the fluid in the frames so far, and whether it has ever failed to.</summary>
internal sealed record Visibility(bool Seen, bool Missed)
{
    public static readonly Visibility None = new(false, false);

    /// <summary>
    /// Adds a frame. Warns at the first that shows no fluid, and refuses a run in which none has shown any.
    /// </summary>
    public Visibility With(int frame, Volume volume, ViewVolume sight, bool mayMiss, NodeContext context)
    {
        if (Seen && Missed)
            return this;
        Tensor fluid = ViewVolume.Occupancy(volume);
        if (sight.Sees(volume, fluid))
            return this with { Seen = true };

        bool isEmpty = !fluid.any().item<bool>();
        string cause = !isEmpty
            ? Whereabouts(sight, "the fluid", WorldBox.Of(volume.Region.BoundsOf(fluid), volume.CellsToWorld))
            : "That frame is empty.";
        if (!Seen && context.IsLast(frame))
        {
            string text = $"The camera sees no fluid in any frame of this run, up to frame {frame}, so none of it gets "
                + $"the style. {cause} Aim the camera at the fluid, or run later frames too.";
            if (!isEmpty && !mayMiss)
                throw new NodeException($"{text} Use {context.Hint("allowMiss=true")} to export it as it is.");
            context.Warn(text);
        }
        else if (!Missed)
        {
            context.Warn($"The camera sees no fluid in frame {frame}, and fluid out of view gets no style. {cause} "
                + "Further such frames are not reported.");
        }

        return this with { Missed = true };
    }

    /// <summary>A sentence that says where the camera looks, and where something else is.</summary>
    public static string Whereabouts(ViewVolume sight, string name, WorldBox box) =>
        $"The camera is at {WorldBox.Spell(sight.Eye)} and looks along "
        + $"{WorldBox.Spell(Vector3.Round(sight.Forward * 100) / 100)}, and {name} reaches {box}, "
        + "in world units.";
}

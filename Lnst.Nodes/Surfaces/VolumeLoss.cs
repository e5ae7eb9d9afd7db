namespace Lnst.Nodes.Surfaces;

/// <summary>
/// Keeps a liquid's volume, so that what the style digs out is piled up elsewhere. It also holds the parts of the
/// surface that the camera does not see in their place.
/// </summary>
[Node("volume-loss", "Losses", Lane = Lane.Io)]
internal sealed class VolumeLoss : FrameNode<Objective>
{
    /// <summary>The stylized Liquid Surface.</summary>
    public required Input<Volume> Volume { get; init; }

    /// <summary>How closely the volume is kept.</summary>
    [Parameter(Min = 0, Max = 100)]
    public float Weight { get; init; } = 1;

    /// <inheritdoc/>
    protected override Objective Process(Frame frame) =>
        new(new Displaced(LiquidSurface.Checked(frame.Get(Volume))) * Weight);

    /// <summary>
    /// With d the change in the part of each voxel that is liquid: (sum d / volume)^2 and sum d^2 / area, weighted.
    /// </summary>
    private sealed class Displaced : Quantity
    {
        private const float TotalWeight = 20, LocalWeight = 0.1f;

        /// <summary>A voxel is full at twice the surface's level.</summary>
        private const float Full = 2 * ColourField.Level;

        private readonly Tensor plain;
        private readonly Tensor volume;
        private readonly Tensor area;

        public Displaced(Volume surface)
            : base(surface.Density)
        {
            plain = Keep(surface.Plain.clamp_max(Full));
            volume = Keep(plain.Total().clamp_min(Full));

            // Only the voxels at the surface are partly full, and this gives each about 1.
            area = Keep(((Full - plain) * plain).Total().mul_(4).clamp_min_(Full * Full));
        }

        protected internal override Evaluation Evaluate(Arguments arguments)
        {
            Tensor change = arguments[0].clamp_max(Full).sub_(plain), excess = change.Total() / volume;
            return new Evaluation(
                excess.square() * TotalWeight + (change * change).Total() / area * LocalWeight,
                gradient => [change.mul_(gradient * (2 * LocalWeight) / area)
                    .add_(gradient * excess * (2 * TotalWeight) / volume)
                    .mul_(arguments[0].clone().lt_(Full))]);
        }
    }
}

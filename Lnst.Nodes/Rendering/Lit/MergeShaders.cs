namespace Lnst.Nodes.Rendering;

/// <summary>
/// Gives each of the two fluids of a Merge Volumes its own material, such as smoke and a liquid's surface. They hide
/// and shadow one another.
/// </summary>
[Node("merge-shaders", "Rendering", Lane = Lane.Io)]
internal sealed class MergeShaders : FrameNode<Shading>
{
    /// <summary>The material of the merge's first fluid.</summary>
    [MayLackFrames]
    public required Input<Shading> A { get; init; }

    /// <summary>The material of its second fluid.</summary>
    [MayLackFrames]
    public required Input<Shading> B { get; init; }

    /// <inheritdoc/>
    protected override Shading Process(Frame frame) => new Joint(frame.Get(A), frame.Get(B));

    /// <summary>The extinctions add, and so do the radiances, each in the shadow of both extinctions.</summary>
    private sealed class Joint(Shading a, Shading b) : Shading
    {
        public override Quantity Extinction(Voxels voxels) =>
            a.Extinction(voxels.Part(0)) + b.Extinction(voxels.Part(1));

        public override Quantity Radiance(Voxels voxels, Quantity extinction)
        {
            Quantity ofA = a.Extinction(voxels.Part(0)), ofB = b.Extinction(voxels.Part(1));
            return a.Radiance(voxels.Part(0, shade: ofB), ofA) + b.Radiance(voxels.Part(1, shade: ofA), ofB);
        }

        public override Quantity Cover(Voxels voxels, Quantity extinction)
        {
            static Quantity Of(Shading shading, Voxels part) => shading.Cover(part, shading.Extinction(part));
            return Of(a, voxels.Part(0)) + Of(b, voxels.Part(1));
        }
    }
}

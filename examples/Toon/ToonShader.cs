using Lnst.Graph;
using Lnst.Nodes;
using Lnst.Nodes.Rendering;

namespace Toon;

/// <summary>Shades smoke in two flat tones, as a cartoon does. Use it in the place of Smoke Shader.</summary>
[Node("toon-shader", "Rendering")]
public sealed class ToonShader : FrameNode<Shading>, IHasCost
{
    /// <summary>The smoke, whose size decides the cost.</summary>
    public required Input<Volume> Volume { get; init; }

    /// <summary>The optical depth of one world unit, where the grid is 1.</summary>
    [Parameter(Min = 0, Max = 1e9)]
    public float Density { get; init; } = 30;

    /// <summary>The light that parts the dark tone from the bright one.</summary>
    [Parameter(Min = 0.01, Max = 1000)]
    public float Threshold { get; init; } = 3;

    /// <summary>A step keeps about five more grids of floats, each with its gradient.</summary>
    public Cost CostOf(FluidSize input, int? frame) => new(FluidSize.None) { Step = input.TiledVoxels * 40 };

    /// <inheritdoc/>
    protected override Shading Process(Frame frame) => new TwoTones(Density, Threshold);

    /// <summary>j = extinction * tone. The step between the tones is a steep sigmoid, so it has a gradient.</summary>
    private sealed class TwoTones(float density, float threshold) : Shading
    {
        public override Quantity Extinction(Voxels voxels) => voxels["density"].Rectified() * density;

        public override Quantity Radiance(Voxels voxels, Quantity extinction) => extinction
            * new Formula(x => 0.05 + 0.6 * (8 * (x[0] / threshold - 1)).sigmoid(), voxels.Irradiance(extinction));
    }
}

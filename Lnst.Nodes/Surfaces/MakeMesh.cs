using System.Numerics;
using System.Runtime.InteropServices;
using Lnst.Nodes.Operators;
using Lnst.Nodes.Transfer;

namespace Lnst.Nodes.Surfaces;

/// <summary>
/// Makes watertight triangles of a Liquid Surface, in the input's place in the world. Each vertex gets the velocity of
/// the particles round it, for motion blur.
/// </summary>
[Node("mesh", "Transfer", Title = "Mesh", Lane = Lane.Io)]
internal sealed class MakeMesh : WindowedNode<Mesh>
{
    private const float Support = 2;

    /// <summary>The surface.</summary>
    public required Input<Volume> Volume { get; init; }

    /// <summary>The particles that it was made from.</summary>
    public required Input<Particles> Particles { get; init; }

    /// <summary>How much of their stylization the surface was given.</summary>
    [Parameter(Min = 0, Max = 4)]
    public float Strength { get; init; } = 1;

    /// <summary>Turns the particles' motion between frames into a velocity, where the cache has none.</summary>
    [Parameter(Min = 0.001, Max = 100_000, Unit = "frames per second")]
    public float FrameRate { get; init; } = 24;

    /// <inheritdoc/>
    protected override int Radius => 1;

    /// <inheritdoc/>
    protected override Mesh Process(Window window)
    {
        Volume volume = LiquidSurface.Checked(window.Centre.Get(Volume));
        if (volume.Space.IsMoved)
            throw new NodeException("The surface has been moved away from its particles. Mesh it before Transform.");
        Context.Gauge(window.Centre.Number, volume);
        var cubes = new MarchingCubes(volume.Density.Value, volume.Box, ColourField.Level);
        int[] triangles = [.. cubes.Triangles];
        if (triangles.Length == 0)
            return new Mesh(volume, new TriangleMesh([], [], []));
        Matrix4x4 toWorld = volume.CellsToWorld;
        if (Vector3.Dot(Vector3.Cross(toWorld.X.AsVector3(), toWorld.Y.AsVector3()), toWorld.Z.AsVector3()) < 0)
            Array.Reverse(triangles);

        ReadOnlySpan<float> places = MemoryMarshal.Cast<Vector3, float>(CollectionsMarshal.AsSpan(cubes.Vertices));
        Tensor vertices = Layout.Upload(places, volume.Plain.device, cubes.Vertices.Count, 3).t().contiguous();
        static float[] Interleaved(Tensor rows) => rows.t().Download<float>().ToArray();
        return new Mesh(volume, new TriangleMesh(
            Interleaved(vertices.Transformed(toWorld)), Interleaved(Velocities(window, volume, vertices)), triangles));
    }

    /// <summary>[3,vertices]: the weighted mean of the velocities of the particles nearby.</summary>
    private Tensor Velocities(Window window, Volume volume, Tensor vertices)
    {
        Particles particles = window.Centre.Get(Particles);
        Matrix4x4.Invert(volume.CellsToWorld, out Matrix4x4 toVoxels);
        Tensor positions =
            Displacement.Applied(particles, Strength).Value.Transformed(particles.Source.CellsToWorld * toVoxels);
        TensorOperators operators = Context.Operators();
        Splatter from = operators.Splatter(positions, volume.Box);
        Splatter to = operators.Splatter(vertices, volume.Box);
        Tensor Near(Tensor values) => to.Gather(ColourField.Blurred(from.Splat(values, Support)), Support);
        var (velocity, weight) = particles.All.Liquid?.Velocity is { } given
            ? (Layout.Upload<float>(given, vertices.device, particles.Count, 3).t(), ones_like(positions[0]))
            : Motion(window);
        return stack(velocity.unbind().Select(Near)) / Near(weight).clamp_min_(1e-20f);
    }

    /// <summary>[3,N] and [N]: the sum of each particle's velocities to the frames beside, and their number.</summary>
    private (Tensor Sum, Tensor Count) Motion(Window window)
    {
        static Tensor InWorld(Particles particles) => particles.Positions.Transformed(particles.Source.CellsToWorld);
        Particles own = window.Centre.Get(Particles);
        Tensor here = InWorld(own), sum = zeros_like(here), count = zeros_like(here[0]);
        foreach (Frame frame in window.Frames.Where(frame => frame.Number != window.Centre.Number))
        {
            if (frame.Get(Particles) is not { Count: > 0 } other)
                continue;
            Tensor match = Context.Operators().Match(own.Ids, other.Ids), found = match.ge(0).to(float32);
            float rate = FrameRate / (frame.Number - window.Centre.Number);
            sum.add_((InWorld(other).Columns(match.relu()) - here) * found, rate);
            count.add_(found);
        }

        return (sum, count);
    }
}

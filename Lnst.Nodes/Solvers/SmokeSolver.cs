using System.Numerics;
using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Solvers;

/// <summary>
/// A ball that smoke comes out of. Lengths are fractions of the domain's sides, the radius of its height.
/// </summary>
/// <param name="Centre">Where it is.</param>
/// <param name="Radius">How large it is.</param>
/// <param name="Speed">The sideways speed that it gives the smoke, in heights per frame.</param>
internal sealed record Emitter(Vector2 Centre, float Radius, float Speed = 0);

/// <summary>
/// Smoke on a MAC grid (Fedkiw, Stam and Jensen 2001): cubic semi-Lagrangian advection, buoyancy, vorticity confinement
/// and an exact pressure solve. Units are voxels and frames; y is up. Forces scale with the height, so that any
/// resolution gives about the same plume.
/// </summary>
internal sealed class SmokeSolver : TensorValue
{
    private const float Lift = 0.0011f;
    private const float Confinement = 0.1f;

    /// <summary>
    /// The smoke that a unit of fuel leaves, and the part of a fire's smoke that is gone after a frame.
    /// </summary>
    private const float Soot = 0.5f, Dissolving = 0.03f;

    private readonly TensorOperators operators;
    private readonly PressureSolver pressure;
    private readonly Random random;
    private readonly Emitter[] emitters;
    private readonly Tensor centres;
    private readonly Tensor sources;
    private int gustsDrawn;

    public SmokeSolver(Int3 size, Emitter[] emitters, Compute compute, Random random)
    {
        Device device = compute.Device;
        (operators, this.emitters, this.random) = (compute.Operators, emitters, random);
        Domain = new Box(default, size);
        pressure = Hold(new PressureSolver(size, device));
        centres = Keep(Domain.Centres(arange(Domain.Count, int64, device)));
        sources = Keep(stack(emitters.Select(emitter =>
        {
            Tensor centre =
                Layout.Upload<float>([emitter.Centre.X, emitter.Centre.Y, 0.5f], device, 3, 1) * size.Column(device);
            Tensor distance = (centres - centre).square().sum(dim: 0).sqrt().view(Domain.Shape());
            return ((size.Y * emitter.Radius - distance) / 1.5f).clamp(0, 1);
        })));
        Density = Keep(sources.clone());
        Velocity = Keep(zeros([3, .. Domain.Shape()], device: device));
    }

    public Box Domain { get; }

    /// <summary>[emitters,z,y,x], from 0 to 1. Each step changes it in place.</summary>
    public Tensor Density { get; }

    /// <summary>[3,z,y,x] on the lower faces, free of divergence. It carries the density to the next step.</summary>
    public Tensor Velocity { get; }

    /// <summary>
    /// For a fire: the fuel that burns in a frame. The second emitter's field is then fuel, and the first's is the
    /// smoke that it leaves.
    /// </summary>
    public float BurnRate { get; init; }

    public void Step(float time, float buoyancy, float vorticity)
    {
        using var scope = NewDisposeScope();
        Tensor back = operators.Advect(Velocity, Domain, centres, -time).sub_(centres).view(Velocity.shape);
        Tensor Carried(Tensor field, Tensor move) =>
            operators.SampleCubic(field, Domain, move.view(3, -1) + centres).view(field.shape);

        Density.copy_(maximum(stack(Density.unbind().Select(smoke => Carried(smoke, back))).clamp_(0, 1), sources));
        if (BurnRate > 0)
        {
            Tensor burnt = Density[1].clamp_max(BurnRate * time);
            Density[1].sub_(burnt);
            Density[0].add_(burnt, Soot).mul_(MathF.Pow(1 - Dissolving, time));
        }

        Velocity.copy_(stack(Enumerable.Range(0, 3).Select(axis => Carried(Velocity[axis], ToFaces(back, axis)))));

        Tensor force = Whirl().mul_(vorticity * Confinement).add_(Gusts().mul_(sources.sum(dim: 0)));
        force[1].add_(Density.sum(dim: 0), buoyancy * Lift * Domain.Size.Y);
        for (int axis = 0; axis < 3; axis++)
            Velocity[axis].add_(ToFaces(force[axis], axis), time);
        foreach (var (emitter, source) in emitters.Zip(sources.unbind()).Where(pair => pair.First.Speed != 0))
            Velocity[0].add_((emitter.Speed * Domain.Size.Y - Velocity[0]) * source);
        pressure.Project(Velocity);
    }

    /// <summary>Stores all that the next step depends on, in copies, since that step changes it in place.</summary>
    public void Save(EntryWriter entry)
    {
        entry.WriteTensor(Density.clone(), Density.device);
        entry.WriteTensor(Velocity.clone(), Density.device);
        entry.Write(gustsDrawn);
    }

    /// <summary>Goes on to what <see cref="Save"/> stored at this step or a later one.</summary>
    public void Restore(EntryReader entry)
    {
        Density.copy_(entry.ReadTensor(Density.device));
        Velocity.copy_(entry.ReadTensor(Density.device));
        for (int drawn = entry.Read<int>(); gustsDrawn < drawn;)
            DrawGusts();
    }

    private static Tensor ToFaces(Tensor centred, int axis) =>
        Grids.Shifted(centred, axis, -1).add_(centred).mul_(0.5f);

    /// <summary>N x w, with w the curl and N the direction in which |w| grows.</summary>
    private Tensor Whirl()
    {
        Tensor centred = stack(Velocity.unbind().Select((faces, axis) => Grids.Shifted(faces, axis, 1).add_(faces)));
        Tensor curl = Grids.Curl(centred.mul_(0.5f));
        Tensor normal = Grids.Gradient(curl.square().sum(dim: 0).sqrt_());
        normal.div_(normal.square().sum(dim: 0).sqrt_().add_(1e-4f));
        return Grids.Cross((a, b) => normal[a] * curl[b]);
    }

    /// <summary>[3,z,y,x]: smooth random pushes, which break the plume's symmetry.</summary>
    private Tensor Gusts()
    {
        Tensor coarse = Layout.Upload<float>(DrawGusts(), centres.device, 3, 12, 20, 14);
        return Grids.Resize(coarse * (3 * Lift * Domain.Size.Y), Domain.Shape());
    }

    private float[] DrawGusts()
    {
        gustsDrawn++;
        return [.. Enumerable.Range(0, 3 * 12 * 20 * 14).Select(_ => random.NextSingle() * 2 - 1)];
    }
}

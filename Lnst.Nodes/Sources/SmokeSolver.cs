using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Sources;

/// <summary>
/// Smoke on a MAC grid (Fedkiw, Stam and Jensen 2001): cubic semi-Lagrangian advection, buoyancy, vorticity confinement
/// and an exact pressure solve. Units are cells and frames; y is up. Forces scale with the height, so that any
/// resolution gives about the same plume.
/// </summary>
internal sealed class SmokeSolver : TensorValue
{
    private readonly TensorOperators operators;
    private readonly PressureSolver pressure;
    private readonly Random random;
    private readonly Tensor centres;
    private readonly Tensor emitter;
    private readonly float lift;
    private readonly float confinement;

    public SmokeSolver(Int3 size, float buoyancy, float vorticity, TensorOperators operators, Device device, Random random)
    {
        this.operators = operators;
        this.random = random;
        Domain = new Box(default, size);
        pressure = Hold(new PressureSolver(size, device));
        lift = buoyancy * size.Y * 0.0011f;
        confinement = vorticity * 0.12f;
        centres = Keep(Domain.Centres(arange(Domain.Count, int64, device)));
        Tensor source = Layout.Upload<float>([size.X / 2f, size.Y * 0.1f, size.Z / 2f], device, 3, 1);
        Tensor distance = (centres - source).square().sum(dim: 0).sqrt().view(Domain.Shape());
        emitter = Keep(((size.Y * 0.075f - distance) / 1.5f).clamp(0, 1));
        Density = Keep(emitter.clone());
        Velocity = Keep(zeros([3, .. Domain.Shape()], device: device));
    }

    public Box Domain { get; }

    /// <summary>[z,y,x], from 0 to 1. Each step changes it in place.</summary>
    public Tensor Density { get; }

    /// <summary>[3,z,y,x] on the lower faces, free of divergence. It carries the density to the next step.</summary>
    public Tensor Velocity { get; }

    public void Step(float time)
    {
        using var scope = NewDisposeScope();
        Tensor back = operators.Advect(Velocity, Domain, centres, -time).sub_(centres).view(Velocity.shape);
        Tensor Carried(Tensor field, Tensor move) =>
            operators.SampleCubic(field, Domain, move.view(3, -1) + centres).view(field.shape);

        Density.copy_(maximum(Carried(Density, back).clamp_(0, 1), emitter));
        Velocity.copy_(stack(Enumerable.Range(0, 3).Select(axis => Carried(Velocity[axis], ToFaces(back, axis)))));

        Tensor force = Confinement().add_(Gusts() * emitter);
        force[1].add_(Density, lift);
        for (int axis = 0; axis < 3; axis++)
            Velocity[axis].add_(ToFaces(force[axis], axis), time);
        pressure.Project(Velocity);
    }

    private static Tensor ToFaces(Tensor centred, int axis) => Grids.Shifted(centred, axis, -1).add_(centred).mul_(0.5f);

    /// <summary>f = e (N x w), with w the curl and N the direction in which |w| grows.</summary>
    private Tensor Confinement()
    {
        Tensor[] u = [.. Enumerable.Range(0, 3).Select(a => Grids.Shifted(Velocity[a], a, 1).add_(Velocity[a]).mul_(0.5f))];
        Tensor Cyclic(Func<int, int, Tensor> term) =>
            stack(Enumerable.Range(0, 3).Select(a => term((a + 1) % 3, (a + 2) % 3).sub_(term((a + 2) % 3, (a + 1) % 3))));

        Tensor curl = Cyclic((along, component) => Grids.Derivative(u[component], along));
        Tensor normal = Grids.Gradient(curl.square().sum(dim: 0).sqrt_());
        normal.div_(normal.square().sum(dim: 0).sqrt_().add_(1e-4f));
        return Cyclic((a, b) => normal[a] * curl[b]).mul_(confinement);
    }

    /// <summary>[3,z,y,x]: smooth random pushes, which break the plume's symmetry.</summary>
    private Tensor Gusts()
    {
        float[] values = [.. Enumerable.Range(0, 3 * 12 * 20 * 14).Select(_ => random.NextSingle() * 2 - 1)];
        return Grids.Resize(Layout.Upload<float>(values, centres.device, 3, 12, 20, 14), Domain.Shape()).mul_(3 * lift);
    }
}

using System.Numerics;

namespace Lnst.Nodes.Solvers.Liquids;

/// <summary>
/// A small FLIP solver in a tank one unit wide. A second projection, on positions, restores the density that
/// advection loses, and a separation keeps the spacing even. Inside, lengths are in voxels and times in frames.
/// </summary>
internal sealed class LiquidSolver
{
    public const int LeastResolution = 8;

    private const int Substeps = 3;
    private const float TimeStep = 1f / Substeps;
    private const float SpacingInCells = 0.5f;

    /// <summary>The share of a particle's own velocity that outlives a substep. The rest is the grid's.</summary>
    private const float Flip = 0.9f;

    /// <summary>Slows the thin jets of an impact, which would outrun both the grid and a pattern.</summary>
    private const float TopSpeed = 5 * SpacingInCells;

    private readonly LiquidSetup setup;
    private readonly float cellSize;
    private readonly StaggeredGrid grid;
    private readonly LiquidPressure pressure;
    private readonly Separation separation;
    private readonly Vector3[] positions;
    private readonly Vector3[] velocities;
    private readonly Vector3[] forced;
    private readonly float[][] field;
    private readonly float[][] unprojected;
    private readonly float[] weights;
    private int substepsDone;

    /// <param name="scene">What the liquid does.</param>
    /// <param name="resolution">Particle spacings across the tank's width.</param>
    /// <param name="flat">Whether the liquid is 2D, with z = 0.</param>
    /// <param name="seed">Chooses the particles' jitter.</param>
    public LiquidSolver(LiquidScene scene, int resolution, bool flat, int seed)
        : this(LiquidSetup.Of(scene, resolution, flat), resolution, seed)
    {
    }

    public LiquidSolver(LiquidSetup setup, int resolution, int seed)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(resolution, LeastResolution);
        this.setup = setup;
        Spacing = 1f / resolution;
        cellSize = Spacing / SpacingInCells;
        int Cells(float length) => (int)MathF.Ceiling(length / cellSize - 1e-3f);
        grid = new StaggeredGrid(Cells(setup.Tank.X), Cells(setup.Tank.Y), Cells(setup.Tank.Z));
        (positions, Phases) = Fill(new Random(seed));
        velocities = new Vector3[positions.Length];
        forced = new Vector3[positions.Length];
        field = grid.NewVectorField();
        unprojected = grid.NewVectorField();
        weights = new float[grid.Count];
        pressure = new LiquidPressure(grid);
        separation = new Separation(grid.Size, SpacingInCells, positions.Length);
        Positions = InWorldUnits(positions);
    }

    /// <summary>xyz interleaved, world units, y up. A particle keeps its index. Each step makes a new array.</summary>
    public float[] Positions { get; private set; }

    public int[] Phases { get; }

    /// <summary>The distance between particles at rest, in world units.</summary>
    public float Spacing { get; }

    /// <summary>The far corner of the tank, whose near corner is the origin.</summary>
    public Vector3 Tank => grid.Size * cellSize;

    /// <summary>Advances by one frame.</summary>
    public void Step()
    {
        for (int substep = 0; substep < Substeps; substep++, substepsDone++)
        {
            Accelerate();
            Advect();
            separation.Relax(positions);
            Confine();
            RestoreDensity();
        }

        Positions = InWorldUnits(positions);
    }

    /// <summary>Stores all that the next step depends on. The grids are worked out afresh in each.</summary>
    public void Save(EntryWriter entry)
    {
        entry.WriteArray([.. positions]);
        entry.WriteArray([.. velocities]);
        entry.Write(substepsDone);
    }

    public void Restore(EntryReader entry)
    {
        entry.ReadArray<Vector3>().CopyTo(positions, 0);
        entry.ReadArray<Vector3>().CopyTo(velocities, 0);
        substepsDone = entry.Read<int>();
        Positions = InWorldUnits(positions);
    }

    private (Vector3[] Positions, int[] Phases) Fill(Random random)
    {
        Vector3 sites = grid.Size / SpacingInCells;
        var inPlane = new Vector3(1, 1, grid.Axes - 2);
        List<Vector3> filled = [];
        List<int> phases = [];
        for (int i = 0, row = (int)sites.X, rows = (int)sites.Y; i < row * rows * Math.Max(1, (int)sites.Z); i++)
        {
            Vector3 site = (new Vector3(i % row, i / row % rows, i / row / rows) + inPlane / 2) * SpacingInCells;
            if (setup.PhaseAt(site * cellSize) is not { } phase)
                continue;
            var jitter = new Vector3(random.NextSingle(), random.NextSingle(), random.NextSingle());
            filled.Add(site + (jitter - new Vector3(0.5f)) * inPlane * (0.1f * SpacingInCells));
            phases.Add(phase);
        }

        return ([.. filled], [.. phases]);
    }

    private float[] InWorldUnits(Vector3[] points)
    {
        var world = new float[3 * points.Length];
        for (int i = 0; i < points.Length; i++)
            (points[i] * cellSize).CopyTo(world, 3 * i);
        return world;
    }

    /// <summary>Leaves in the field the particles' mean velocity, with forces added and no divergence.</summary>
    private void Accelerate()
    {
        float time = substepsDone * TimeStep;
        for (int i = 0; i < positions.Length; i++)
        {
            Vector3 acceleration = setup.Acceleration(positions[i] * cellSize, velocities[i] * cellSize, time);
            forced[i] = velocities[i] + acceleration * (TimeStep / cellSize);
        }

        for (int axis = 0; axis < grid.Axes; axis++)
        {
            float[] component = field[axis];
            Array.Clear(component);
            Array.Clear(weights);
            for (int i = 0; i < positions.Length; i++)
            {
                StaggeredGrid.Corners corners = grid.Round(positions[i], axis);
                corners.Splat(component, forced[i][axis]);
                corners.Splat(weights, 1);
            }

            for (int face = 0; face < component.Length; face++)
                unprojected[axis][face] = component[face] /= MathF.Max(weights[face], 1e-12f);
        }

        pressure.Mark(positions);
        pressure.Project(field, _ => 0, tolerance: 1e-4f);
    }

    private void Advect()
    {
        for (int i = 0; i < positions.Length; i++)
        {
            Vector3 flow = Sample(field, positions[i]);
            velocities[i] = flow + Flip * (forced[i] - Sample(unprojected, positions[i]));
            velocities[i] *= TopSpeed / MathF.Max(TopSpeed, velocities[i].Length());
            positions[i] += flow * TimeStep;
        }

        Confine();
    }

    /// <summary>Moves the particles by the gradient field whose divergence is their excess density.</summary>
    private void RestoreDensity()
    {
        Array.Clear(weights);
        float volume = MathF.Pow(SpacingInCells, grid.Axes);
        foreach (Vector3 position in positions)
            grid.Round(position, -1).Splat(weights, volume);
        foreach (float[] component in field)
            Array.Clear(component);

        // A voxel at the surface is partly air, so there a low density is no error.
        float Excess(int cell) => 0.5f * Math.Clamp(weights[cell] - 1, pressure.TouchesAir(cell) ? 0 : -0.5f, 0.5f);
        pressure.Mark(positions);
        pressure.Project(field, Excess, tolerance: 2e-3f);
        for (int i = 0; i < positions.Length; i++)
            positions[i] += Sample(field, positions[i]);
        Confine();
    }

    private Vector3 Sample(float[][] vectors, Vector3 at) => new(
        grid.Round(at, 0).Sample(vectors[0]),
        grid.Round(at, 1).Sample(vectors[1]),
        grid.Axes == 3 ? grid.Round(at, 2).Sample(vectors[2]) : 0);

    private void Confine()
    {
        Vector3 margin = new Vector3(1, 1, grid.Axes - 2) * (0.45f * SpacingInCells);
        for (int i = 0; i < positions.Length; i++)
            positions[i] = Vector3.ClampNative(positions[i], margin, grid.Size - margin);
    }
}

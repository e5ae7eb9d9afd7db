using System.Numerics;
using Lnst.Formats;

namespace Lnst.Cli.Bench;

/// <summary>A thin tube of smoke, whose ripples move along it. Its direction changes only its bounding box.</summary>
internal sealed class Trail(Vector3 direction) : Smoke
{
    private const int Length = 1100;
    private const int Radius = 16;
    private const int Step = 4;

    private static readonly Vector3 Start = new(Radius);

    private readonly Vector3 axis = Vector3.Normalize(direction);

    /// <summary>The least domain that holds it.</summary>
    public Int3 Resolution
    {
        get
        {
            Vector3 far = 2 * Start + axis * Length;
            return new((int)MathF.Ceiling(far.X), (int)MathF.Ceiling(far.Y), (int)MathF.Ceiling(far.Z));
        }
    }

    public override IEnumerable<(Vector3 Min, Vector3 Max)> Bounds(Vector3 size) =>
        from step in Enumerable.Range(0, Length / Step)
        select (axis * (step * Step), 2 * Start + axis * ((step + 1) * Step));

    public override float Density(Vector3 at, int frame, Vector3 size)
    {
        float along = Vector3.Dot(at - Start, axis), across = Vector3.Distance(at - Start, along * axis);
        return across < Radius && along is > 0 and < Length
            ? (1 - across / Radius) * (0.7f + 0.3f * MathF.Sin((along - frame) / 7))
            : 0;
    }

    public override Vector3 Velocity(Vector3 at, Vector3 size) => axis;
}

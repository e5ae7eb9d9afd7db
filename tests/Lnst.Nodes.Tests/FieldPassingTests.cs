using System.Reflection;

namespace Lnst.Nodes.Tests;

/// <summary>Runs every node that takes and returns a fluid, on fluids with fields of known, even values.</summary>
public class FieldPassingTests
{
    private const int Side = 8;

    private static readonly Type[] Fluids = [typeof(Volume), typeof(Particles), typeof(Warp)];

    /// <summary>Grids that a node only looks values up in. They are not the fluid that it returns.</summary>
    private static readonly (string Node, string Port)[] Lookups = [("mask", "grid"), ("grid-to-particles", "volume")];

    public static TheoryData<string> FluidNodes => [.. BuiltIn.Catalogue.Types
        .Where(type => Fluids.Contains(type.Output) && type.Inputs.Any(input => IsPassedOn(type, input)))
        .Select(type => type.Name)];

    [Theory]
    [MemberData(nameof(FluidNodes))]
    public void A_node_passes_on_the_fields_that_it_does_not_use(string name) =>
        Assert.Empty(Lost(BuiltIn.Catalogue.Find(name)!));

    [Fact]
    public void A_node_that_drops_fields_is_found_out() => Assert.Equal(
        ["flame_volume", "dye", "soot"], Lost(NodeCatalogue.FromTypes(typeof(Forgetful)).Types[0]));

    [Fact]
    public void A_node_whose_inputs_cannot_be_built_is_not_skipped() =>
        Assert.Throws<NotSupportedException>(() => Lost(NodeCatalogue.FromTypes(typeof(Demanding)).Types[0]));

    private static bool IsPassedOn(NodeType type, NodeInput input) =>
        Fluids.Contains(input.Type) && input.FallbackFor is null && !Lookups.Contains((type.Name, input.Name));

    /// <summary>The fields that come out missing or changed. A node may refuse smoke or liquid, not both.</summary>
    private static string[] Lost(NodeType type)
    {
        using var lab = new Lab();
        var (lost, refusals) = (new List<string>(), new List<string>());
        foreach (bool liquid in (bool[])[false, true])
        {
            var (node, given) = Build(type, lab, liquid);
            try
            {
                var results = (IEnumerable<object>)Call(typeof(Lab), nameof(Lab.Run), type.Output!, lab, node);
                Assert.Equal(2, results.Count());
                lost.AddRange(results.Select(Readings).SelectMany(found => given
                    .Where(field => !(MathF.Abs(found.GetValueOrDefault(field.Key) - field.Value) < 1e-3f))
                    .Select(field => field.Key)));
            }
            catch (NodeException refusal)
            {
                refusals.Add(refusal.Message);
            }
        }

        Assert.True(refusals.Count < 2, $"{type.Name} takes neither smoke nor liquid: {string.Join(" ", refusals)}");
        return [.. lost.Distinct()];
    }

    /// <summary>The node with default parameters and two frames on each port, and the fields to expect.</summary>
    private static (object Node, KeyValuePair<string, float>[] Given) Build(NodeType type, Lab lab, bool liquid)
    {
        object node = Activator.CreateInstance(type.Class)!;
        var fluids = new List<object>();
        foreach (NodeInput input in type.Inputs.OrderByDescending(input => IsPassedOn(type, input)))
        {
            if (!input.IsRequired && !Fluids.Contains(input.Type))
                continue;
            object value = input.Type.Name switch
            {
                nameof(Volume) => liquid ? AsSurface(Smoke(input.Name)) : Smoke(input.Name),
                nameof(Particles) => Painted(liquid ? Prepared(lab) : lab.Fill(Smoke(input.Name))[0]),
                nameof(Warp) => Warp.FromPotentials(Smoke(input.Name), zeros(4, Side, Side, Side), 0.5f),
                nameof(Objective) => new Objective(new Formula(x => (x[0] - 1).square().sum(), Unknown(fluids[0]))),
                _ => throw new NotSupportedException($"Teach this test to make a {input.Type.Name} for {type.Name}."),
            };
            if (IsPassedOn(type, input))
                fluids.Add(value);
            type.Class.GetProperty(input.Name, BindingFlags.Public | BindingFlags.Instance | BindingFlags.IgnoreCase)!
                .SetValue(node, Call(typeof(FieldPassingTests), nameof(Twice), input.Type, null, value));
        }

        return (node, [.. fluids.SelectMany(Readings)]);
    }

    private static Input<T> Twice<T>(T value)
        where T : class => NodeTrial.Frames(value, value);

    private static object Call(Type owner, string method, Type of, object? target, object argument) => owner
        .GetMethod(method, BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Static | BindingFlags.Instance)!
        .MakeGenericMethod(of)
        .Invoke(target, BindingFlags.DoNotWrapExceptions, null, [argument], null)!;

    /// <summary>The amount is named after its port, so that a node with several ports must pass on each.</summary>
    private static Volume Smoke(string port) => Lab.Volume(ones(Side, Side, Side), Lab.Wind(Side, 0, 0, 0))
        .WithField(VolumeField.Amount($"flame_{port}", full([Side, Side, Side], 3f)))
        .WithField(VolumeField.Paint("dye", 3, Quantity.Of(full([3, Side, Side, Side], 0.25f))))
        .WithField(VolumeField.Paint("soot", 1, Quantity.Of(full([1, Side, Side, Side], 0.75f))));

    private static Particles Prepared(Lab lab) =>
        lab.Run(new Surfaces.PrepareSurface { Particles = NodeTrial.Frames(lab.Liquid(4)) })[0];

    private static Volume AsSurface(Volume volume) => new(
        volume.Space with { IsSurface = true }, volume.Box, volume.Placement, volume.Fields.Values, volume.Velocity);

    private static Particles Painted(Particles particles) => particles
        .WithPaint(new("tone", [0.1f, 0.2f, 0.3f]))
        .WithPaint(new("glow", [0.4f]))
        .WithChanges([("tone", full([3, particles.Count], 0.1f)), ("glow", full([1, particles.Count], 0.2f))]);

    private static Quantity Unknown(object fluid) => fluid is Particles particles
        ? particles.Changes.GetValueOrDefault(Particles.DensityName) ?? particles.Changes[Particles.PositionName]
        : ((Warp)fluid).Velocity;

    /// <summary>The mean value of each field but the density: in the densest voxel, or over the particles.</summary>
    private static Dictionary<string, float> Readings(object fluid)
    {
        if (fluid is Particles particles)
        {
            Dictionary<string, float> found = Readings(particles.Source);
            foreach (PaintedField paint in particles.Paints)
                found[paint.Name] = paint.Start.Average() + Lab.Scalar(particles.Changes[paint.Name].Value.mean());
            return found;
        }

        Volume volume = fluid as Volume ?? ((Warp)fluid).Source;
        long cell = volume.Density.Value.argmax().item<long>();
        return volume.Fields.Values.Where(field => field.Name != Volume.DensityName).ToDictionary(
            field => field.Name,
            field => Lab.Scalar(field.Values.Value.reshape(field.Channels, volume.Box.Count).select(1, cell).mean()));
    }

    [Node("forgetful", "Test")]
    private sealed class Forgetful : FrameNode<Volume>
    {
        public required Input<Volume> Volume { get; init; }

        protected override Volume Process(Frame frame) => Lab.Volume(frame.Get(Volume).Plain);
    }

    [Node("demanding", "Test")]
    private sealed class Demanding : FrameNode<Volume>
    {
        public required Input<Volume> Volume { get; init; }

        public required Input<Uri> Address { get; init; }

        protected override Volume Process(Frame frame) => frame.Get(Volume);
    }
}

using Lnst.Nodes.Direction;
using Lnst.Nodes.Eulerian;
using Lnst.Nodes.Optimization;
using Lnst.Nodes.Transfer;
using static Lnst.Graph.NodeTrial;

namespace Lnst.Nodes.Tests;

public class FieldTests
{
    [Fact]
    public void A_second_paint_adds_a_field_and_is_the_tint()
    {
        using var lab = new Lab();
        Particles particles = lab.Fill(Lab.Volume(ones(4, 4, 4)))[0];
        Particles Painted(Particles some, string name, float value) =>
            lab.Run(new Paint { Particles = Frames(some), Attribute = name, Value = value })[0];
        Volume Grid(Particles some) => lab.Run(new ParticlesToGrid { Particles = Frames(some) })[0];

        Particles both = Painted(Painted(particles, "Cd", 0.2f), "emission", 0.7f);
        Volume first = Grid(both), again = Grid(Painted(both, "Cd", 0.9f));

        Lab.Near(full([3, 4, 4, 4], 0.2f), first.Fields["Cd"].Values.Value);
        Assert.Equal("emission", first.Tint!.Name);
        Lab.Near(full([1, 4, 4, 4], 0.7f), first.Tint.Values.Value);
        Assert.Equal(["density", "emission", "Cd"], again.Fields.Keys);
        Lab.Near(full([3, 4, 4, 4], 0.9f), again.Tint!.Values.Value);
    }

    [Fact]
    public void Paint_refuses_a_name_only_where_it_is_another_change()
    {
        using var lab = new Lab();
        Particles Painted(Particles some) => lab.Run(new Paint { Particles = Frames(some), Attribute = "gain" })[0];
        Particles liquid = lab.Liquid(3);

        Assert.Equal("gain", Assert.Single(Painted(Painted(liquid)).Paints).Name);
        var fault = Assert.ThrowsAny<NodeException>(() => Painted(liquid.WithUnchanged("gain", 1)));
        Assert.Contains("'gain'", fault.Message);
    }

    [Fact]
    public void Upscale_keeps_paint_and_amounts_in_their_place_in_the_world()
    {
        using var lab = new Lab();
        Tensor at = Lab.Centres(new Box(default, new Int3(10)));
        Volume coarse = Lab.Volume(ones(10, 10, 10))
            .WithField(VolumeField.Amount("flame", at[1]))
            .WithField(Colour(at / 10));

        Volume fine = lab.Run(new Upscale { Volume = Frames(coarse), Factor = 3 })[0];

        Box inner = fine.Box.Grow(-6);
        Lab.Near(Lab.Centres(inner) / 30, fine.Box.Recrop(fine.Tint!.Values.Value, inner));
        Lab.Near(Lab.Centres(inner)[1] / 3, fine.Box.Recrop(fine.Fields["flame"].Values.Value, inner));
    }

    [Fact]
    public void The_black_of_empty_cells_does_not_bleed_into_upscaled_or_halved_smoke()
    {
        using var lab = new Lab();
        Tensor inside = Lab.Ball(9, 3, 4, 4, 4).gt(0).to(float32);
        Volume smoke = Lab.Volume(inside).WithField(Colour(inside.expand(3, 9, 9, 9) * 0.8f));

        Assert.All([lab.Run(new Upscale { Volume = Frames(smoke) })[0], smoke.Halved()], volume => Assert.Equal(
            0.8, Lab.Scalar(volume.Tint!.Values.Value.masked_select(volume.Plain.gt(0.1f)).min()), 1e-3));
    }

    [Fact]
    public void Merge_goes_by_name_and_shows_the_colour()
    {
        using var lab = new Lab();
        Volume a = Lab.Volume(Even(1)).WithField(VolumeField.Amount("flame", Even(2)))
            .WithField(Scalar("soot", 0.8f)).WithField(Colour(Even(0.2f).expand(3, 2, 2, 2)));
        Volume b = Lab.Volume(Even(3)).WithField(VolumeField.Amount("flame", Even(5)))
            .WithField(VolumeField.Amount("fuel", Even(6)))
            .WithField(Scalar("soot", 0.4f)).WithField(Scalar("emission", 0.6f));

        Volume merged = lab.Run(new MergeVolumes { A = Frames(a), B = Frames(b) })[0];

        Tensor Values(string name) => merged.Fields[name].Values.Value;
        Assert.Equal("Cd", merged.Tint!.Name);
        Lab.Near(Even((0.2f + 3) / 4).expand(3, 2, 2, 2), Values("Cd"));
        Lab.Near(Even((1 + 3 * 0.6f) / 4), Values("emission")[0]);
        Lab.Near(Even((0.8f + 3 * 0.4f) / 4), Values("soot")[0]);
        Lab.Near(Even(7), Values("flame"));
        Lab.Near(Even(6), Values("fuel"));
        Assert.Equal(["density", "flame", "fuel"], merged.Unstylized().Fields.Keys);
    }

    [Fact]
    public void Merge_refuses_an_amount_and_paint_of_one_name()
    {
        using var lab = new Lab();
        Volume a = Lab.Volume(Even(1)).WithField(VolumeField.Amount("heat", Even(2)));
        Volume b = Lab.Volume(Even(1)).WithField(Scalar("heat", 0.5f));

        var fault = Assert.ThrowsAny<NodeException>(() => lab.Run(new MergeVolumes { A = Frames(a), B = Frames(b) }));

        Assert.Contains("'heat'", fault.Message);
    }

    [Fact]
    public void Merged_paint_is_differentiable_in_the_densities()
    {
        using var lab = new Lab();
        Volume a = Lab.Volume(lab.Uniform(1, 2, 2, 2, 2)).WithField(Colour(lab.Uniform(0, 0.5f, 3, 2, 2, 2)));
        Volume merged = lab.Run(new MergeVolumes { A = Frames(a), B = Frames(Lab.Volume(Even(1))) })[0];
        var tape = new Tape(new Formula(x => x[0].sum(), merged.Tint!.Values), [a.Density]);

        Tensor gradient = tape.Evaluate([a.Plain], null).Gradients[0];

        Lab.IsGradient(at => tape.Evaluate([at], null).Loss, a.Plain, gradient, Even(0.05f));
    }

    [Fact]
    public void Transport_moves_every_field_with_the_density()
    {
        using var lab = new Lab();
        static Tensor Ball(float x) => Lab.Ball(12, 3, x, 6, 6);
        Volume smoke = Lab.Volume(Ball(5))
            .WithField(VolumeField.Amount("flame", 2 * Ball(5)))
            .WithField(Colour(Ball(5).expand(3, 12, 12, 12)));
        var warp = new Warp(smoke, Quantity.Of(Lab.Wind(12, 2, 0, 0)));

        Volume moved = lab.Run(new Transport { Warp = Frames(warp) })[0];

        Lab.Near(2 * Ball(7), moved.Fields["flame"].Values.Value);
        Lab.Near(Ball(7) * Ball(7), moved.Tint!.Values.Value[1] * moved.Density.Value);
    }

    [Theory]
    [InlineData(1, 9)]
    [InlineData(5, 0)]
    public void Selected_particles_keep_their_own_changes(int phase, int count)
    {
        using var lab = new Lab();
        Particles all = lab.Liquid(3).WithPaint(new("glow", [0]));
        static Tensor Rows(Particles some, int rows) => some.Ids.to(float32).expand(rows, some.Count) / 200;
        all = all.WithChanges([("glow", Rows(all, 1)), (Particles.PositionName, Rows(all, 3))]);

        Particles some = lab.Run(new SelectParticles { Particles = Frames(all), From = phase, To = phase })[0];

        Assert.Equal(count, some.Count);
        Lab.Near(Rows(some, 1), some.Changes["glow"].Value);
        Lab.Near(Rows(some, 3), some.Changes[Particles.PositionName].Value);
    }

    [Fact]
    public void A_draft_gives_back_the_fine_detail_of_the_fields_that_it_left_alone()
    {
        using var lab = new Lab();
        Volume fine = Lab.Volume(lab.Uniform(0, 1, 7, 8, 9))
            .WithField(VolumeField.Amount("flame", lab.Uniform(0, 5, 7, 8, 9)))
            .WithField(Colour(lab.Uniform(0, 1, 3, 7, 8, 9)));
        Particles particles = lab.Fill(fine.Halved())[0].WithPaint(new("emission", [0.3f]));

        Volume back = lab.Run(new ParticlesToGrid { Particles = Frames(particles) })[0].AtFullSize();

        Assert.All(fine.Fields, field => Lab.Near(field.Value.Values.Value, back.Fields[field.Key].Values.Value, 0));
        Lab.Near(full([1, 7, 8, 9], 0.3f), back.Tint!.Values.Value);
    }

    [Fact]
    public void Every_field_moves_to_another_device()
    {
        using var lab = new Lab();
        Volume smoke =
            Lab.Volume(Even(1)).WithField(VolumeField.Amount("flame", Even(2))).WithField(Scalar("soot", 0.5f));

        Volume moved = smoke.On(META);

        Assert.Equal(["density", "flame", "soot"], moved.Fields.Keys);
        Assert.All(moved.Fields.Values, field => Assert.True(field.Values.Value.IsOn(META)));
        Assert.True(moved.Fields["flame"].Plain!.IsOn(META));
    }

    [Fact]
    public void The_tint_of_a_constructed_volume_is_the_one_given_and_other_fields_stay()
    {
        using var lab = new Lab();
        Volume smoke =
            Lab.Volume(Even(1)).WithField(VolumeField.Amount("flame", Even(2))).WithField(Scalar("soot", 0.5f));
        var tint = new Tint("glow", 1, Quantity.Of(ones(1, 2, 2, 2)));
        var density = Quantity.Of(Even(4));

        Volume bare = new(smoke, density), tinted = new(smoke, density, tint);

        Assert.Equal(["density", "flame"], bare.Fields.Keys);
        Assert.Null(bare.Tint);
        Assert.Equal(["density", "flame", "soot", "glow"], tinted.Fields.Keys);
        Assert.Equal((density, tint), (tinted.Density, tinted.Tint));
        Lab.Near(Even(1), tinted.Plain);
        Assert.Throws<ArgumentException>(() => smoke.WithField(Scalar("density", 1)));
    }

    private static Tensor Even(float value) => full([2, 2, 2], value);

    private static VolumeField Colour(Tensor values) => VolumeField.Paint("Cd", 3, Quantity.Of(values));

    private static VolumeField Scalar(string name, float value) =>
        VolumeField.Paint(name, 1, Quantity.Of(Even(value).unsqueeze(0)));
}

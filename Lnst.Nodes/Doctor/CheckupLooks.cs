using Lnst.Nodes.Optimization;
using Lnst.Nodes.Rendering;
using Lnst.Nodes.Resimulation;
using Lnst.Nodes.Scenes;
using Lnst.Nodes.Solvers;
using Lnst.Nodes.Surfaces;
using Lnst.Nodes.Transfer;
using static Lnst.Graph.NodeTrial;

namespace Lnst.Nodes;

/// <summary>
/// The nodes of the lit, fire and surface looks on a small fluid: the picture that a step of each sees, and that
/// picture's gradient for the particles.
/// </summary>
/// <param name="compute">Where they run.</param>
/// <param name="uniform">Gives seeded numbers from 0 to 1, of a shape, on that device.</param>
internal sealed class CheckupLooks(Compute compute, Func<long[], Tensor> uniform)
{
    private readonly RunOptions options = compute.Configure(new RunOptions());

    public (string Name, Tensor Value)[] Results()
    {
        var box = new Box(default, new Int3(20, 24, 16));
        Volume plain = new Volume(new Space(box, UpAxis.Z, 1), box, Placement.Regular(box, 1), uniform(box.Shape()))
            .WithField(VolumeField.Amount("flame", uniform(box.Shape())));
        Particles sampled = Make(new SampleParticles { Volume = Frames(plain) });
        Particles carved = Make(new Carve { Particles = Frames(sampled) });
        Volume fluid = Make(new ParticlesToGrid { Particles = Frames(carved), KeepMass = true });
        Shading smoke = Make(new SmokeShader { Volume = Frames(plain) });
        Shading fire = Make(new FireShader { Volume = Frames(plain), Smoke = Frames(smoke) });

        // The liquid is simulated on the host, so every device gets the same particles.
        Particles poured = Make(new LiquidSimulation { Resolution = 16, Length = 1, Preroll = 4 });
        Particles liquid = Make(new PrepareSurface { Particles = Frames(poured) });
        Volume surface = Make(new LiquidSurface { Particles = Frames(liquid) });
        Shading matt = Make(new SurfaceShader { Sky = uniform([1]).cpu().item<float>() });
        return
        [
            .. Seen("lit smoke", carved, fluid, smoke),
            .. Seen("fire", carved, fluid, fire),
            .. Seen("liquid surface", liquid, surface, matt),
        ];
    }

    private (string, Tensor)[] Seen(string name, Particles particles, Volume fluid, Shading shading)
    {
        Scene scene = Make(new LoadScene { Volume = Frames(fluid), Elevation = 30 });
        Image image = Make(
            new LitViews { Volume = Frames(fluid), Scene = Frames(scene), Shading = Frames(shading), Size = 64 });
        Quantity pixels = image.Pixels;
        var loss = new Formula(x => (x[0] * x[1]).Total(), pixels, Quantity.Of(uniform(pixels.Value.shape)));
        Quantity[] changes = [.. particles.Changes.Values.Where(change => Tape.Reaches(loss, change))];
        Tensor[] gradients = new Tape(loss, changes)
            .Evaluate([.. changes.Select(change => uniform(change.Value.shape) / 4)], random: null).Gradients;
        return [(name, pixels.Value), ($"{name} gradient", cat(gradients))];
    }

    private T Make<T>(Node<T> node)
        where T : class => Run(node, options)[0];
}

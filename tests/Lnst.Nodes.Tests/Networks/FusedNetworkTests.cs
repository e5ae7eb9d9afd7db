using Lnst.Nodes.Networks;

namespace Lnst.Nodes.Tests;

public class FusedNetworkTests
{
    [Theory]
    [MemberData(nameof(SplatTests.Seeds), MemberType = typeof(SplatTests))]
    public void The_convolution_and_its_adjoint_are_libtorchs_for_any_shape(int seed)
    {
        using var lab = new Lab(seed: seed);
        int Any(int most) => lab.Random.Next(1, most + 1);
        var (views, inputs, outputs, height, width) = (Any(2), 64 * Any(2), 64 * Any(3), Any(30), Any(30));
        var (kernel, bias) = (lab.Uniform(-1, 1, outputs, inputs, 3, 3), lab.Uniform(-1, 1, outputs));
        Tensor x = lab.Uniform(-1, 1, views, inputs, height, width);
        Tensor other = lab.Uniform(-9, 9, views, outputs, height, width);
        var fused = new FusedConvolution(kernel, bias, tensor => tensor.MoveToOuterDisposeScope());
        var (expected, pullback) = new Arguments([x.to(float64)], [true])
            .Autograd(x => nn.functional.conv2d(x[0], kernel.to(float64), bias.to(float64), padding: [1, 1]));

        Lab.Near(expected, fused.Apply(x, null, rectify: false));
        Lab.Near((expected + other).relu(), fused.Apply(x, other, rectify: true));
        Lab.Near(pullback(other.to(float64))[0]! + x, fused.Adjoint(other, x));
        Assert.Throws<ArgumentException>(() => fused.Apply(x.narrow(1, 0, 63), null, rectify: false));
    }

    [Theory]
    [InlineData(1, 5, 64)]
    [InlineData(2, 7, 64)]
    [InlineData(3, 1001, 128)]
    [InlineData(1, 100, 96)]
    public void Gram_matrices_and_their_adjoint_are_what_autograd_finds(int views, int pixels, int channels)
    {
        using var lab = new Lab();
        var (rows, weights) = (lab.Uniform(-1, 1, views, pixels, channels), lab.Uniform(0, 1, views, pixels, 1));
        Tensor gradient = lab.Uniform(-1, 1, views, channels, channels);
        var (gram, pullback) =
            new Arguments([rows], [true]).Autograd(x => einsum("vpa,vpb,vp->vab", x[0], x[0], weights.squeeze(2)));
        Tensor adjoint = pullback(gradient)[0]!;

        Assert.All([lab.Operators, new Operators.TensorOperators()], operators =>
        {
            Lab.Near(gram, operators.Gram(rows, weights));
            Lab.Near(adjoint, operators.GramAdjoint(rows, weights, gradient));
        });
    }

    [Theory]
    [InlineData(1, "stage1,stage2,stage3")]
    [InlineData(3, "stem,stage2,stage2")]
    [InlineData(1, "stage2_2,stage4")]
    public void The_packaged_network_gives_the_features_and_gradient_that_autograd_does(int channels, string names)
    {
        using var lab = new Lab();
        var arguments = new Arguments([lab.Uniform(0, 1, 2, channels, 70, 52)], [true]);
        Evaluation Evaluate(bool fuse)
        {
            var network = new Network(LoadNetwork.PackagedPath, Preprocessing.Auto, fuse);
            return network.Evaluate(
                arguments, x =>
                    x, network.Resolve(names), all => all.Autograd(each => cat([.. each.Select(x => x.flatten())])));
        }

        var (expected, actual) = (Evaluate(fuse: false), Evaluate(fuse: true));
        Tensor gradient = expected.Pullback(expected.Value)[0]!;

        Lab.Near(expected.Value, actual.Value);

        // An activation within rounding of zero may fall on either side of its ReLU.
        Assert.InRange(
            Lab.Scalar((actual.Pullback(expected.Value)[0]! - gradient).norm() / gradient.norm()), 1e-9, 3e-3);
    }
}

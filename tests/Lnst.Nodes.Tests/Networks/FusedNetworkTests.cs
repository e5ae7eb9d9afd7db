using Lnst.Nodes.Networks;
using Lnst.Nodes.Operators;
using Lnst.Nodes.Operators.Fused;

namespace Lnst.Nodes.Tests;

public class FusedNetworkTests
{
    [Theory]
    [MemberData(nameof(SplatTests.Seeds), MemberType = typeof(SplatTests))]
    public void The_convolution_and_its_adjoint_are_libtorchs_for_any_shape(int seed)
    {
        using var lab = new Lab(seed: seed);
        int Any(int most) => lab.Random.Next(1, most + 1);
        var keepingSize = new SlidingWindow([3, 3], [1, 1], [1, 1, 1, 1], [1, 1], "NOTSET", Ceil: false);
        foreach (var (window, inputs) in new[] { (keepingSize, 64 * Any(2)), (AnyWindow(lab.Random), Any(40)) })
        {
            int outputs = 64 * Any(3);
            var (kernel, bias) = (lab.Uniform(-1, 1, [outputs, inputs, .. window.Kernel]), lab.Uniform(-1, 1, outputs));
            Tensor x = lab.Uniform(-1, 1, Any(3), inputs, window.Kernel[0] + Any(30), window.Kernel[1] + Any(30));
            var fused = new FusedConvolution(kernel, bias, window, tensor => tensor.MoveToOuterDisposeScope());
            var (expected, pullback) = new Arguments([x.to(float64)], [true]).Autograd(x => window.Apply(x[0], 0,
                (padded, pads) =>
                    nn.functional.conv2d(padded, kernel.to(float64), bias.to(float64), window.Strides, pads)));
            Tensor other = lab.Uniform(-9, 9, expected.shape), gradient = pullback(other.to(float64))[0]!;
            var (value, adjoint) = fused.Apply(x, null, rectify: false);

            Lab.Near(expected, value);
            Lab.Near((expected + other).relu(), fused.Apply(x, other, rectify: true).Value);
            Lab.Near(gradient, adjoint(other, null));
            Lab.Near((gradient + x) * x.gt(0), adjoint(other, x, rectified: true));
            Assert.True(fused.Accepts(x, other));
            Assert.False(fused.Accepts(cat([x, x], 1), null));
            Assert.False(fused.Accepts(x, other.narrow(1, 0, 1)));
        }
    }

    [Theory]
    [MemberData(nameof(SplatTests.Seeds), MemberType = typeof(SplatTests))]
    public void The_pooling_and_its_adjoint_are_libtorchs_for_any_shape_and_for_ties(int seed)
    {
        using var lab = new Lab(seed: seed);
        int Any(int most) => lab.Random.Next(1, most + 1);
        SlidingWindow window = Enumerable.Range(0, 999).Select(_ => AnyWindow(lab.Random)).First(FusedPooling.Fits);
        Tensor x =
            lab.Uniform(-9, 3, Any(2), 16 * Any(3), window.Kernel[0] + Any(20), window.Kernel[1] + Any(20)).round();
        var (expected, pullback) = new Arguments([x], [true]).Autograd(x => window.Apply(x[0], double.NegativeInfinity,
            (padded, pads) => nn.functional.max_pool2d(padded, window.Kernel, window.Strides, pads)));
        Tensor other = lab.Uniform(-1, 1, expected.shape), gradient = pullback(other)[0]!;
        var (value, adjoint) = new FusedPooling(window).Apply(x, null, rectify: false);

        Lab.Near(expected, value);
        Lab.Near(expected.relu(), new FusedPooling(window).Apply(x, null, rectify: true).Value);
        Lab.Near(gradient, adjoint(other, null));
        Lab.Near((gradient + x) * x.gt(0), adjoint(other, x, rectified: true));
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
            var network = new Network(LoadNetwork.PackagedPath, Preprocessing.Auto, Backend(fuse));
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

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Branches_and_a_sum_that_broadcasts_give_what_autograd_does(bool broadcast)
    {
        using var lab = new Lab();
        using var folder = new ScratchFolder();
        var model = new SeededModel();
        string stem = model.Unit(SeededModel.Input, 64, 5, stride: 2);
        string pooled =
            broadcast ? model.Node("GlobalAveragePool", [stem]) : model.Pool("MaxPool", stem, 3, 1, [1, 1, 1, 1]);
        string beside = model.Unit(pooled, 64, 1);
        _ = model.Unit(stem, 64, 3);
        string convolved = model.Model.Graph.Node[^2].Output[0];
        string joined = model.Node("Concat", [model.Node("Add", [convolved, beside]), stem], ("axis", 1L));
        string last = model.Unit(joined, 64, 3, stride: 2), path = model.Save(folder["branches.onnx"]);
        var arguments = new Arguments([lab.Uniform(0, 1, 1, 3, 30, 21)], [true]);
        Tensor Gradient(bool fuse) => new Network(path, Preprocessing.Auto, Backend(fuse))
            .Evaluate(arguments, x => x, [last], all => all.Autograd(x => x[0].square().sum())).Pullback(ones([]))[0]!;

        Lab.Near(Gradient(fuse: false), Gradient(fuse: true), 3e-3f);
    }

    private static SlidingWindow AnyWindow(Random random)
    {
        long[] Some(int count, int least, int most) => [.. new long[count].Select(_ => random.Next(least, most + 1))];
        long[] kernel = Some(2, 1, 7);
        return new SlidingWindow(
            kernel, Some(2, 1, 3), Some(4, 0, (int)kernel.Min() - 1), [1, 1], "NOTSET", Ceil: false);
    }

    private static TensorOperators Backend(bool fused) => fused ? new FusedOperators() : new TensorOperators();
}

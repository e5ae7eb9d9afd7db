using Lnst.Benchmarks;

ProcessTuning.Apply();
switch (args)
{
    case ["reading", var scene]:
        Reading.Run(scene);
        return 0;
    case ["kernels", .. var options]:
        KernelSpeed.Run(options);
        return 0;
    case ["particles"]:
        ReadingParticles.Run();
        return 0;
    case ["figures", .. var only]:
        Figures.Run(only);
        return 0;
    case ["editor", var graph, .. var settings]:
        EditorSpeed.Run(graph, settings);
        return 0;
    case ["gallery", .. var only]:
        Gallery.Run(only);
        return 0;
    default:
        Console.Error.WriteLine("usage: kernels [OPTION]... | figures [TABLE]... | gallery [GRAPH]...");
        Console.Error.WriteLine("       | editor GRAPH [NAME=VALUE]... | reading SCENE | particles");
        Console.Error.WriteLine("OPTION is one of BenchmarkDotNet's, such as --filter '*Splat*'.");
        Console.Error.WriteLine("SCENE holds d/ and v/, with frames as npz.");
        return 2;
}

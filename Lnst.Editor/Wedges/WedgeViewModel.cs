using System.Collections.ObjectModel;
using Avalonia.Platform;
using Avalonia.Threading;
using Lnst.Editor.Evaluation;
using Lnst.Editor.Inspector;
using Lnst.Editor.Theme;
using Lnst.Formats;
using Lnst.Nodes;

namespace Lnst.Editor.Wedges;

/// <summary>Previews the current frame for every combination of some parameters' values, to choose from.</summary>
internal sealed partial class WedgeViewModel : ObservableObject
{
    private const int TileSize = 1024;

    private readonly FieldContext context;
    private readonly RunSettings settings;
    private readonly Engine engine;

    public WedgeViewModel(FieldContext context, RunSettings settings, Engine engine)
    {
        this.context = context;
        this.settings = settings;
        this.engine = engine;
        context.Session.Opened += Close;

        // Its fields belong to one level of the graph.
        context.Session.Entered += Close;
        context.Session.Changed += MarkAdopted;
        context.WedgeRequested += Vary;
        Varied.CollectionChanged += (_, _) => OnPropertyChanged(nameof(IsOpen));
    }

    public event Action? Closed;

    public ObservableCollection<VariedField> Varied { get; } = [];

    public bool IsOpen => Varied.Count > 0;

    /// <summary>Whether the tiles have the quality of a run, and are not drafts.</summary>
    [ObservableProperty]
    public partial bool IsFull { get; set; }

    [ObservableProperty]
    public partial IReadOnlyList<Tile> Tiles { get; private set; } = [];

    /// <summary>What the tiles show.</summary>
    [ObservableProperty]
    public partial string Caption { get; private set; } = "";

    [ObservableProperty]
    public partial string Error { get; private set; } = "";

    /// <summary>Opens the wedge with this parameter, beside any that it has.</summary>
    public void Vary(ParameterField field)
    {
        if (Varied.All(varied => varied.Setting != field.Setting))
            Varied.Add(new VariedField(field, context));
    }

    /// <summary>The runner's job. Returns the number of tiles.</summary>
    public async Task<int> Compute(Action<double> advance, CancellationToken cancellation)
    {
        (GraphDocument graph, int frame, int seed) =
            (context.Session.Root, context.Timeline.Frame, settings.Seed);
        Quality quality = IsFull ? PreviewQuality.Full(settings.Quality) : PreviewQuality.Quick;
        VariedField[] varied = [.. Varied];
        Variation[] variations = Array.ConvertAll(varied, each => each.Variation);
        Dispatcher window = Dispatcher.UIThread;
        Tile[] Make()
        {
            var wedge = new Wedge(graph, context.Session.Catalogue, [], variations, graph.Folder);
            DirectoryInfo scratch = Directory.CreateTempSubdirectory("lnst-wedge-");
            try
            {
                RunOptions options = engine.Options(quality) with
                {
                    OutputFolder = scratch.FullName,
                    Frames = FrameSelection.Of([frame]),
                    Seed = seed,
                    Observer = happening =>
                    {
                        if (happening is RunProgress progress)
                            window.Post(() => advance(progress.Fraction));
                    },
                };
                return [.. wedge.Run(options, Font(), cancellation).Tiles.Select(tile => new Tile(
                    [.. varied.Select(each => (each.Field, tile.Values[each.Setting]))],
                    frame,
                    Raster.Of(Picture.Read(tile.Preview), TileSize)))];
            }
            finally
            {
                scratch.Delete(recursive: true);
            }
        }

        Error = "";
        Tile[] tiles =
            await Task.Factory.StartNew(Make, cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        cancellation.ThrowIfCancellationRequested();
        Tiles = tiles;
        Caption = $"{quality.Label()}, frame {NodeParameter.Spell(frame)}. Click a tile to adopt its values.";
        MarkAdopted();
        return tiles.Length;
    }

    public void Explain(Exception failure)
    {
        if (!Engine.IsUserError(failure))
            Console.Error.WriteLine(failure);
        Error = Wording.Capitalised(failure is GraphException refusal
            ? string.Join('\n', refusal.Faults.Select(error => error.Message).Distinct())
            : failure.Message.Split('\n')[0]);
        context.Status.ShowError(Error.Split('\n')[0]);
    }

    private static byte[] Font()
    {
        using Stream file = AssetLoader.Open(new Uri("avares://Avalonia.Fonts.Inter/Assets/Inter-Regular.ttf"));
        using var bytes = new MemoryStream();
        file.CopyTo(bytes);
        return bytes.ToArray();
    }

    [RelayCommand]
    private void Remove(VariedField varied)
    {
        Varied.Remove(varied);
        if (!IsOpen)
            Close();
    }

    [RelayCommand]
    private void Close()
    {
        Closed?.Invoke();
        Varied.Clear();
        (Tiles, Caption, Error) = ([], "", "");
    }

    [RelayCommand]
    private void Adopt(Tile tile)
    {
        if (tile.Values.FirstOrDefault(value => !value.Field.Exists).Field is { } lost)
        {
            Error = $"The graph no longer has {lost.Setting}.";
            return;
        }

        // A parameter that has keys gets one, which belongs at the frame that was judged.
        context.Timeline.Frame = tile.Frame;
        context.Session.Apply("adopt wedge tile", tile.AppliedTo);
        context.Status.Say($"Adopted {tile.Label}.");
    }

    private void MarkAdopted()
    {
        foreach (Tile tile in Tiles)
            tile.IsAdopted = tile.Values.All(value => value.Field.Exists && value.Field.Has(value.Text));
    }
}

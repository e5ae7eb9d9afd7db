using Avalonia.Threading;
using Lnst.Nodes;

namespace Lnst.Editor.Timeline;

/// <summary>The frames on offer, the current one, and playback through those that are finished.</summary>
internal sealed partial class TimelineViewModel : ObservableObject
{
    private readonly DispatcherTimer beat = new() { Interval = TimeSpan.FromSeconds(1.0 / 24) };

    public TimelineViewModel() => beat.Tick += (_, _) => Advance();

    /// <summary>The user has moved the keys at one frame to another, or with null has deleted them.</summary>
    public event Action<int, int?>? KeyMoved;

    /// <summary>Ascending; empty until the sources have been asked.</summary>
    [ObservableProperty]
    public partial IReadOnlyList<int> Frames { get; set; } = [];

    /// <summary>Always one of <see cref="Frames"/>, where there are any.</summary>
    public int Frame
    {
        get;
        set =>
            SetProperty(ref field, Frames.Count == 0 ? value : Frames.MinBy(other => Math.Abs((long)other - value)));
    } = 1;

    /// <summary>The frames that the viewed node has a current result for, and the quality of each.</summary>
    [ObservableProperty]
    public partial IReadOnlyDictionary<int, Quality> Finished { get; set; } = new Dictionary<int, Quality>();

    /// <summary>The frames at which the inspected parameters have keys.</summary>
    [ObservableProperty]
    public partial IReadOnlyList<int> Keys { get; set; } = [];

    /// <summary>
    /// The frame whose keys Delete takes, in place of the selected nodes. It outlasts those keys, so that a second
    /// press does no harm.
    /// </summary>
    [ObservableProperty]
    public partial int? ChosenKey { get; set; }

    [ObservableProperty]
    public partial bool IsPlaying { get; set; }

    /// <summary>Set while a frame is being drawn, so that playback slows down and skips none.</summary>
    public bool IsHeld { get; set; }

    /// <summary>Goes to the next finished frame, and round again after the last.</summary>
    public void Advance()
    {
        int[] finished = [.. Finished.Keys.Order()];
        if (finished.Length == 0)
            IsPlaying = false;
        else if (!IsHeld)
            Frame = finished.FirstOrDefault(other => other > Frame, finished[0]);
    }

    public void MoveKey(int from, int? to) => KeyMoved?.Invoke(from, to);

    [RelayCommand]
    private void Next() => Frame = Frames.FirstOrDefault(other => other > Frame, Frame);

    [RelayCommand]
    private void Previous() => Frame = Frames.LastOrDefault(other => other < Frame, Frame);

    [RelayCommand]
    private void Play() => IsPlaying = !IsPlaying;

    partial void OnFramesChanged(IReadOnlyList<int> value) =>
        Frame = value.Count == 0 || value.Contains(Frame) ? Frame : value[0];

    partial void OnIsPlayingChanged(bool value) => beat.IsEnabled = value;
}

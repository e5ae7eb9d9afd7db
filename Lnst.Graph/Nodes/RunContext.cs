namespace Lnst.Graph;

/// <summary>What the <see cref="NodeContext"/>s of one run share.</summary>
/// <param name="Seed">As in <see cref="RunOptions"/>.</param>
/// <param name="Services">As in <see cref="RunOptions"/>.</param>
/// <param name="Watches">As in <see cref="RunOptions"/>.</param>
/// <param name="Journal">Takes the nodes' events.</param>
/// <param name="Files">Takes the paths that they read and write.</param>
internal sealed record RunContext(
    int Seed, IReadOnlyList<object> Services, Func<string, bool>? Watches, RunJournal Journal, RunFiles Files);

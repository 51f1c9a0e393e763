using System.CommandLine;
using SphereMpc.Studies;
using static System.FormattableString;

namespace SphereMpc.Cli;

/// <summary>Writes the results of a sweep from the cases in its folder.</summary>
internal static class MergeCommand
{
    public static Command Create(Terminal terminal)
    {
        Argument<string> folder = new("DIR") { Description = "The folder that the shards wrote to." };
        Command command = new("merge", "Write the results of a sweep that ran in shards, or name the shards that are missing.") { folder };
        command.SetAction(parsed =>
        {
            SweepFolder sweep = SweepFolder.Open(parsed.GetRequiredValue(folder));
            sweep.RefuseHeld();
            Merge(terminal, sweep);
        });
        return command;
    }

    public static void Merge(Terminal terminal, SweepFolder folder)
    {
        CaseTally tally = SweepResults.Write(folder);
        string results = Path.Combine(folder.Location, SweepFolder.ResultsName);
        if (tally.Failed.Count == tally.All.Count)
            throw new SimulationException($"Every case failed; {results} has the reasons. {First(tally.Failed, row => row.Error)}");

        terminal.Output.WriteLine($"Results: {results}");
        terminal.Output.WriteLine($"Report: {Path.Combine(folder.Location, RunFolder.ReportName)}");
        if (tally.Failed.Count > 0)
            terminal.Warn(Invariant($"{tally.Failed.Count:n0} of {tally.All.Count:n0} cases failed; see the error column. {First(tally.Failed, row => row.Error)}"));
        if (tally.Warned.Count > 0)
            terminal.Warn(Invariant($"{tally.Warned.Count:n0} of {tally.All.Count:n0} cases ran with warnings; see the warnings column. {First(tally.Warned, row => row.Warnings)}"));
    }

    private static string First(FirstRows rows, Func<SweepRow, string?> text) => $"Case {rows.First[0].Index + 1}: {text(rows.First[0])}";
}

using System.CommandLine;
using SphereMpc.Studies;
using static System.FormattableString;

namespace SphereMpc.Cli;

/// <summary>Runs a scenario over a grid of values, or one shard of that grid.</summary>
internal static class SweepCommand
{
    public static Command Create(Terminal terminal)
    {
        Command command = new("sweep", "Simulate every combination of some keys' values. Run it again to resume.");
        ScenarioArguments scenario = new(command);
        Option<string[]> vary = new(VariedKey.Origin)
        {
            HelpName = "KEY=A,B,C",
            Description = "A key and its values, or ranges such as 1:5 and 0.1:0.1:0.5. Repeat it for more keys; the last varies fastest.",
            Arity = ArgumentArity.OneOrMore,
        };
        Option<string> varyFile = new("--vary-file")
        {
            HelpName = "FILE",
            Description = "A file with a KEY=A,B,C on each line, which come before any --vary.",
        };
        Option<string> folder = new("--out") { HelpName = "DIR", Description = "The output folder, which also keeps each finished case." };
        Option<string> shard = new("--shard") { HelpName = "I/N", Description = "Run only part I of N, counting from 1. Then merge writes the results." };
        Option<string> threads = new("--threads") { HelpName = "N", Description = "The most cases to run at once. The default is one for each core." };
        command.Add(vary);
        command.Add(varyFile);
        command.Add(folder);
        command.Add(shard);
        command.Add(threads);
        command.SetAction(parsed =>
        {
            string[] lists = [.. ListsOf(parsed.GetValue(varyFile)), .. parsed.GetValue(vary) ?? []];
            SweepGrid grid = new([.. (lists.Length > 0 ? lists : throw Needs(vary)).Select(VariedKey.Parse)]);
            string directory = parsed.GetValue(folder) ?? throw Needs(folder);
            Shard? part = parsed.GetValue(shard) is { } text ? Shard.Parse(text) : null;
            int count = parsed.GetValue(threads) is { } number
                ? KeyType.Integer(1, SweepRunner.MostThreads).Read(TomlSettings.OfOption(threads.Name, number, command.Name))
                : Environment.ProcessorCount;
            Run(terminal, new Sweep(scenario.Load(parsed), grid), directory, part, count);
        });
        return command;
    }

    private static IEnumerable<string> ListsOf(string? path) =>
        path is null ? [] : TextFile.Lines(path, Scenario.MaxMegabytes).Where(line => !string.IsNullOrWhiteSpace(line));

    private static void Run(Terminal terminal, Sweep sweep, string directory, Shard? shard, int threads)
    {
        SweepFolder folder = SweepFolder.For(sweep, directory);
        if (shard is not null)
            folder.Announce(shard.Value);
        else
            folder.RefuseHeld();
        SweepRunner runner = new(sweep, folder, shard ?? Shard.Whole);
        if (runner.Pending < runner.Count)
            terminal.Error.WriteLine(Invariant($"Resuming: {runner.Count - runner.Pending:n0} of {runner.Count:n0} cases are done already."));

        string label = Invariant($"{runner.Pending:n0} case{(runner.Pending == 1 ? "" : "s")}");
        int failed = terminal.ShowsProgress
            ? ProgressBar.During(terminal, label, report => runner.Run(threads, report))
            : runner.Run(threads, new ProgressLog(terminal.Error, label, TimeProvider.System).Report);
        if (shard is null)
        {
            MergeCommand.Merge(terminal, folder);
            return;
        }

        // Only the merge can tell whether every case of the sweep has failed.
        terminal.Output.WriteLine(Invariant($"Shard {shard} is done, with {runner.Count:n0} of the {sweep.Grid.Count:n0} cases. After the last shard: sphere-mpc merge {(directory.Contains(' ') ? $"\"{directory}\"" : directory)}"));
        if (failed > 0)
            terminal.Warn(Invariant($"{failed:n0} of this shard's cases failed. The merged results will say why."));
    }

    private static InputException Needs(Option option) => new($"sweep needs {option.Name} {option.HelpName}. See sphere-mpc sweep --help.");
}

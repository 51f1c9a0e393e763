using System.CommandLine;
using SphereMpc.Studies;

namespace SphereMpc.Cli;

/// <summary>SCENARIO and its --set options, for every command that starts from a scenario.</summary>
internal sealed class ScenarioArguments
{
    private readonly Argument<string> scenario = new("SCENARIO") { Description = "A built-in name (init lists them) or a TOML file." };

    private readonly Option<string[]> settings = new("--set")
    {
        HelpName = "KEY=VALUE",
        Description = "Set a key of the scenario, such as controller.horizon=5. Repeat it for more keys.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> settingsFile = new("--set-file")
    {
        HelpName = "FILE",
        Description = "Set the keys of a TOML file, before any --set. It takes values too long for a command line.",
    };

    public ScenarioArguments(Command command)
    {
        command.Add(scenario);
        command.Add(settings);
        command.Add(settingsFile);
    }

    public Scenario Load(ParseResult parsed)
    {
        Scenario loaded = Scenario.Load(parsed.GetRequiredValue(scenario));
        if (parsed.GetValue(settingsFile) is { } path)
            loaded = SettingsOf(path).Aggregate(loaded, (before, setting) => before.With(setting));
        return (parsed.GetValue(settings) ?? []).Aggregate(loaded, Set);
    }

    /// <summary>They act as --set does, so a CSV file is relative to the working folder.</summary>
    private IEnumerable<Setting> SettingsOf(string path) => TomlSettings
        .OfFile(TextFile.Read(path, Scenario.MaxMegabytes), TextFile.Shown(path))
        .Select(setting => (setting with { Origin = settingsFile.Name }).In(""));

    private static Scenario Set(Scenario scenario, string assignment) => assignment.Split('=', 2) is [{ Length: > 0 } key, string value]
        ? scenario.With(key, value)
        : throw new InputException($"--set: '{Spelling.Excerpt(assignment)}' is not KEY=VALUE. Write it as in --set controller.horizon=5.");
}

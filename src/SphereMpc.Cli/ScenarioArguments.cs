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

    public ScenarioArguments(Command command)
    {
        command.Add(scenario);
        command.Add(settings);
    }

    public Scenario Load(ParseResult parsed) => (parsed.GetValue(settings) ?? []).Aggregate(Scenario.Load(parsed.GetRequiredValue(scenario)), Set);

    private static Scenario Set(Scenario scenario, string assignment) => assignment.Split('=', 2) is [{ Length: > 0 } key, string value]
        ? scenario.With(key, value)
        : throw new InputException($"--set: '{Spelling.Excerpt(assignment)}' is not KEY=VALUE. Write it as in --set controller.horizon=5.");
}

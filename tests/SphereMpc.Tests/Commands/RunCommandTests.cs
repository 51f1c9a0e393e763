using System.Text.Json.Nodes;
using SphereMpc.Tests.Output;

namespace SphereMpc.Tests.Commands;

public sealed class RunCommandTests : IDisposable
{
    private const string Brief = "simulation.duration_s=0.002";

    private readonly Sandbox box = new();

    private string Copy => box["out/scenario.toml"];

    public void Dispose() => box.Dispose();

    [Fact]
    public void It_prints_a_table_and_where_the_report_is()
    {
        var run = Run("wind-turbine", "--set", "simulation.duration_s=0.04").Succeeds();
        Assert.Matches(@"(?m)^Machine current THD +\d\.\d+  %$", run.Output);
        Assert.EndsWith($"Report: {Path.Combine(box["out"], "report.html")}\n", run.Output);
        Assert.True(File.Exists(box["out/report.html"]));
        Assert.Empty(run.Error);
    }

    [Fact]
    public void Json_is_all_of_the_output_and_warnings_go_apart()
    {
        var run = Run("--set", Brief, "wind-turbine", "--json", "--set", "wind.speed_m_s=9").Succeeds();
        Assert.Equal(File.ReadAllText(box["out/summary.json"]), run.Output);
        Assert.Null(JsonNode.Parse(run.Output)["machine"]["thd_percent"]);
        Assert.Contains("warning: --set: wind.speed_m_s", run.Error);
        Assert.Contains("warning: The machine current does not complete one period", run.Error);
    }

    [Fact]
    public void Bad_input_and_divergence_leave_nothing()
    {
        Run("wind-turbine", "--set", "grid.inductance_h=-1", "--dump-problems", box["p.jsonl"]).Fails("--set: grid.inductance_h is -1");
        Run("wind-turbine", "--set", "dc_link.capacitance_f=1e-7", "--dump-problems", box["p.jsonl"]).Fails("The run diverged", code: 1);
        Assert.Empty(box.Entries());
    }

    [Fact]
    public void A_later_run_replaces_an_unedited_copy()
    {
        Run("wind-turbine", "--set", Brief).Succeeds();
        Run("wind-turbine", "--set", Brief, "--set", "controller.horizon=2").Succeeds();
        Assert.Contains("\nhorizon = 2\n", File.ReadAllText(Copy));
    }

    [Fact]
    public void The_copy_repeats_the_run_in_place_but_not_with_other_values()
    {
        Run("wind-turbine", "--set", Brief).Succeeds();
        var (text, trace) = (File.ReadAllText(Copy), File.ReadAllText(box["out/trace.csv"]));
        Run(Copy).Succeeds();
        Run(box["out/../out/scenario.toml"], "--set", "controller.horizon=2").Fails("the scenario that it starts from");
        Assert.Equal((text, trace), (File.ReadAllText(Copy), File.ReadAllText(box["out/trace.csv"])));
    }

    [Fact]
    public void An_edited_copy_is_kept()
    {
        Run("wind-turbine", "--set", Brief).Succeeds();
        var edited = File.ReadAllText(Copy).Replace("horizon = 3", "horizon = 2 # my choice");
        File.WriteAllText(Copy, edited);
        Run("wind-turbine", "--set", Brief).Fails("somebody wrote or edited");
        Run(Copy, "--set", "controller.candidates=2").Fails("somebody wrote or edited");
        Run(Copy).Succeeds();
        Assert.Equal(edited, File.ReadAllText(Copy));

        // A comment in an unknown code page could not be written back as it was.
        File.AppendAllBytes(Copy, [(byte)'#', 0xD2, 0xE0]);
        Run(Copy).Fails("somebody wrote or edited");
    }

    [Fact]
    public void A_scenario_that_no_run_wrote_is_kept()
    {
        box.Put("out/scenario.toml", "format = 1 # mine");
        Run("wind-turbine", "--set", Brief).Fails("would overwrite");
        Assert.Equal("format = 1 # mine", File.ReadAllText(Copy));
    }

    [Theory]
    [InlineData("mine.txt")]
    [InlineData("other.toml")]
    [InlineData("out/summary.json")]
    [InlineData("out")]
    public void A_dump_cannot_replace_a_scenario_or_a_result(string dump)
    {
        box.Put("mine.txt", "format = 1");
        Run(box["mine.txt"], "--dump-problems", box[dump]).Fails("--dump-problems: ");
        Assert.Equal(["mine.txt"], box.Entries());
    }

    [Theory]
    [InlineData("fast", "1")]
    [InlineData("paper", "2")]
    public void Solving_a_dump_gives_the_costs_that_the_controller_found(string search, string levelStep)
    {
        var dump = box["out/problems.jsonl"];
        Run("wind-turbine-startup", "--set", Brief, "--set", $"controller.max_level_step={levelStep}", "--dump-problems", dump).Succeeds();
        var problems = File.ReadAllLines(dump).Select(line => JsonNode.Parse(line)).ToArray();
        var answers = Invocation.Of("solve", dump, "--search", search).Succeeds().Output.TrimEnd().Split('\n').Select(line => JsonNode.Parse(line)).ToArray();

        Assert.Equal((80, 80), (problems.Length, answers.Length));
        foreach (var (problem, answer) in problems.Zip(answers))
        {
            Assert.Equal((string)problem["name"], (string)answer["name"]);
            Assert.Equal(4, problem["costs"].AsArray().Count);
            Assert.Equal(
                problem["costs"].AsArray().Select(cost => (double)cost),
                answer["solutions"].AsArray().Select(solution => (double)solution["cost"]),
                (found, solved) => Math.Abs(found - solved) <= 1e-9 * (1 + Math.Abs(found)));
        }
    }

    private Invocation Run(params string[] arguments) => Invocation.Of(["run", .. arguments, "--out", box["out"]]);
}

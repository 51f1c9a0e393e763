using SphereMpc.Studies;

namespace SphereMpc.Tests.Scenarios;

public sealed class StateSpaceKeyTests
{
    private const string Head = "format = 1\nsystem = 'state-space'\n[state_space]\n";

    [Theory]
    [InlineData("a = [[1, 2], [3]]", "row 2 has 1 entries and row 1 has 2")]
    [InlineData("a = [[1, 2]]", "must be square, and is 1 by 2")]
    [InlineData("a = []", "1 to 32 rows")]
    [InlineData("a = [[nan]]", "must be finite")]
    [InlineData("a = [['1']]", "rows of 1 to 32 numbers")]
    [InlineData("a = [1 2; 3 4];", "as a list of rows: [[1, 2], [3, 4]]")]
    [InlineData("a = [1, 2; 3, 4]", "as a list of rows")]
    [InlineData("a = [[-1/0.01]]", "work each entry out")]
    [InlineData("b = [1, 0]", "A column is [[1], [0]]")]
    [InlineData("b = [[1], [0]]", "a row for each of the 1 states")]
    [InlineData("c = [[1, 0]]", "a column for each of the 1 states")]
    [InlineData("levels = [1, 0]", "ascending")]
    [InlineData("initial_state = [1, 0]", "an entry for each")]
    [InlineData("output_names = ['a', 'b']", "a name for each")]
    [InlineData("leg_currents = [[1, 0]]", "must be 1 by 1")]
    [InlineData("a = [[-1e12]]", "its fastest pole, at 1e+12 rad/s")]
    public void A_bad_matrix_is_named_with_its_line(string line, string expected)
    {
        var message = Refusal(line);
        Assert.StartsWith("my.toml:4: ", message);
        Assert.Contains(expected, message);
    }

    [Fact]
    public void A_model_past_the_limits_is_refused()
    {
        Assert.Contains("1 to 32 rows", Refusal($"a = {Diagonal(33, 33, -1)}"));
        Assert.Contains("1 to 12 numbers", Refusal($"b = {Diagonal(1, 13, 1)}"));
    }

    [Fact]
    public void A_large_model_may_be_less_stiff_than_a_small_one()
    {
        Assert.Empty(Build("a = [[-5e7]]").Warnings);
        Assert.Contains("integration steps", Refusal($"a = {Diagonal(32, 32, -5e7)}\nb = {Diagonal(32, 1, 1)}"));
    }

    [Fact]
    public void A_huge_search_gets_a_warning_until_it_has_a_budget()
    {
        var model = $"b = {Diagonal(1, 12, 1e4)}\n[controller]\nhorizon = 20\n";
        Assert.Contains("240 unknowns", Assert.Single(Build(model).Warnings));
        Assert.Empty(Build(model + "node_budget = 1e4").Warnings);
    }

    [Fact]
    public void The_integration_step_follows_the_fastest_pole_even_of_a_matrix_that_defeats_eigenvalue_solvers() => Assert.Equal(
        0.05, Build($"a = [[0, 1, 0, 0], [1, 0, 1e-10, 0], [0, -1e-10, 0, 1], [0, 0, 1, 0]]\nb = {Diagonal(4, 1, 1)}").Plant.MaxTimeStep, 1e-3);

    [Theory]
    [InlineData("state-space", "state_space.b=[[1e9,1e9],[0,0]] state_space.leg_currents=[[1,0],[1,0]]")]
    [InlineData("grid-lcl", "weights.converter_current=1e6")]
    [InlineData("mv-drive", "controller.error_unit=ampere controller.sampling_period_s=1e-3 dc_link.levels=7")]
    public void A_singular_hessian_is_bad_input(string name, string settings)
    {
        var message = Assert.Throws<InputException>(UnitSlipTests.With(name, $"{settings} controller.switching_penalty=1e-9").Build).Message;
        Assert.StartsWith("--set: controller.switching_penalty is 1e-9, but it is lost in rounding", message);
    }

    private static string Diagonal(int rows, int columns, double entry) =>
        $"[{string.Join(',', Enumerable.Range(0, rows).Select(row => $"[{string.Join(',', Enumerable.Range(0, columns).Select(column => row == column ? entry : 0))}]"))}]";

    private static Setup Build(string lines) => Scenario.Parse("my", "my.toml", Head + lines).Build();

    private static string Refusal(string lines) => Assert.Throws<InputException>(() => Build(lines)).Message;
}

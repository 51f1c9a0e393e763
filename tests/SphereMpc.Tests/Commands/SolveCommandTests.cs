using System.Text.Json.Nodes;

namespace SphereMpc.Tests.Commands;

public sealed class SolveCommandTests
{
    private const string Example = """{"name":"x","Q":[[2,1],[1,2]],"f":[-1,0.5],"levels":[-1,0,1],"count":1}""";

    [Theory]
    [InlineData("fast")]
    [InlineData("PAPER")]
    public void It_prints_a_line_for_each_problem(string search)
    {
        var solve = Invocation.WithInput($"\uFEFF{Example}\r\n\r\n# Once more.\r\n{Example}", "solve", "-", "--search", search).Succeeds();
        Assert.Matches("""\A(\{"name":"x","solutions":\[\{"u":\[1,-1\],"cost":-1\}\],"nodes":\d+,"optimal":true\}\n){2}\z""", solve.Output);
        Assert.Empty(solve.Error);
    }

    [Fact]
    public void Lists_of_one_may_be_bare_numbers_and_the_step_limit_holds()
    {
        var answer = JsonNode.Parse(Solve("""{"q":1,"F":-5,"levels":[-1,0,1],"count":9.0,"previous":-1,"max_step":1,"costs":null}""").Succeeds().Output);
        Assert.Equal("line 1", (string)answer["name"]);
        Assert.Equal("""[{"u":[0],"cost":0},{"u":[-1],"cost":11}]""", answer["solutions"].ToJsonString());
    }

    [Fact]
    public void A_name_stays_text() => Assert.Equal("µ\"\n<", (string)JsonNode.Parse(Solve(Example.Replace("\"x\"", "\"µ\\\"\\n<\"")).Output)["name"]);

    [Fact]
    public void A_search_that_reaches_its_budget_says_so()
    {
        var solve = Invocation.WithInput(Example.Replace("\"count\":1", "\"count\":9"), "solve", "-", "--node-budget", "3").Succeeds();
        Assert.False((bool)JsonNode.Parse(solve.Output)["optimal"]);
        Assert.StartsWith("warning: 1 of 1 searches reached the node budget", solve.Error);
    }

    [Theory]
    [InlineData("\"levels\"", "\"levls\"", "Did you mean levels?")]
    [InlineData("\"count\":1", "\"weights\":1", "The keys are name, Q, f,")]
    [InlineData("\"count\":1", "\"count\":1,\"Count\":2", "count is given twice")]
    [InlineData("\"f\":[-1,0.5],", "", "f is missing")]
    [InlineData("0.5", "NaN", "must be finite")]
    [InlineData("0.5", "null", "entry 2 of f is null")]
    [InlineData("0.5", "1e999", "entry 2 of f is 1e999")]
    [InlineData("0.5", "1e200", "at most 1e50")]
    [InlineData("0.5", "\"0.5\"", "entry 2 of f is \"0.5\"")]
    [InlineData("0.5", "0,5", "f has 3 entries")]
    [InlineData("[1,2]]", "[1]]", "row 2 has length 1")]
    [InlineData("[[2,1],[1,2]]", "[2,1,1,2]", "square list of rows")]
    [InlineData("[1,2]]", "[0,2]]", "not symmetric")]
    [InlineData("[[2,1],[1,2]]", "[[1,2],[2,1]]", "not positive definite")]
    [InlineData("[-1,0,1]", "[1,0,-1]", "ascending")]
    [InlineData("[-1,0,1]", "\"three\"", "a list of numbers")]
    [InlineData("\"count\":1", "\"count\":0", "count is 0")]
    [InlineData("\"count\":1", "\"count\":1.5", "whole number")]
    [InlineData("\"count\":1", "\"count\":1e12", "from 1 to 10000")]
    [InlineData("\"count\":1", "\"max_step\":1", "needs previous")]
    [InlineData("\"count\":1", "\"previous\":[2]", "not one of the levels")]
    [InlineData("\"count\":1", "\"costs\":\"low\"", "costs is \"low\"")]
    [InlineData("\"x\"", "[]", "name is []")]
    [InlineData("\"x\"", "'x'", "straight double quotes")]
    [InlineData("}", "", "on a line of its own")]
    [InlineData(Example, "[1]", "not a JSON object")]
    public void A_bad_line_is_named_before_anything_is_printed(string right, string wrong, string expected)
    {
        var solve = Solve($"{Example}\n\n{Example.Replace(right, wrong)}");
        solve.Fails(expected);
        Assert.StartsWith("error: stdin:3: ", solve.Error);
    }

    [Fact]
    public void Too_many_rows_are_refused() => Solve(Example.Replace("[[2,1],", $"[{string.Concat(Enumerable.Repeat("[],", 99_999))}")).Fails("Q has 100000 rows; the limit is 512");

    [Fact]
    public void An_empty_file_is_refused() => Solve(" \n").Fails("there is no problem in it");

    private static Invocation Solve(string input) => Invocation.WithInput(input, "solve", "-");
}

using SphereMpc.Studies;
using static SphereMpc.Tests.Sweeps.SweepFixtures;

namespace SphereMpc.Tests.Sweeps;

public sealed class GridTests
{
    [Theory]
    [InlineData("1, 2.0,+3e0,.5", "1|2|3|0.5")]
    [InlineData("1:3,10", "1|2|3|10")]
    [InlineData("0.1:0.1:0.7", "0.1|0.2|0.3|0.4|0.5|0.6|0.7")]
    [InlineData("0.3 : -0.1 : -0.15", "0.3|0.2|0.1|0|-0.1")]
    [InlineData("10e-6:20e-6:70e-6", "1e-5|3e-5|5e-5|7e-5")]
    [InlineData("none,\"sequential\",'3',TRUE", "none|sequential|'3'|true")]
    [InlineData("[[0,1.0],[0.5,2]],7", "[[0, 1], [0.5, 2]]|7")]
    [InlineData("\"a,\\\"]1:2\",'b,\\'", "\"a,\\\"]1:2\"|'b,\\'")]
    public void A_list_gives_its_values(string list, string expected) => Assert.Equal(expected.Split('|'), ValueList.Parse("key", list));

    [Theory]
    [InlineData("", "empty value")]
    [InlineData("1,2,", "empty value")]
    [InlineData("[[0,1],2", "without its partner")]
    [InlineData("1],[2", "without its partner")]
    [InlineData("'a,b", "without its partner")]
    [InlineData("5:1", "does not lead")]
    [InlineData("1:0:5", "does not lead")]
    [InlineData("1:inf", "is not FIRST:LAST")]
    [InlineData("1:2:3:4", "is not FIRST:LAST")]
    [InlineData("1e-40:1", "is not FIRST:LAST")]
    [InlineData("1:1e14", "limit of 100,000 values")]
    public void A_malformed_list_is_refused(string list, string expected) => Assert.Contains(expected, Assert.Throws<InputException>(() => ValueList.Parse("key", list)).Message);

    [Fact]
    public void The_last_key_varies_fastest()
    {
        var grid = GridOf("a=1,2", "b=x,y,z");
        Assert.Equal(["1x", "1y", "1z", "2x", "2y", "2z"], Enumerable.Range(0, grid.Count).Select(index => string.Concat(grid.Values(grid.Places(index)))));
    }

    [Fact]
    public void A_sample_repeats_no_case()
    {
        foreach (var count in Enumerable.Range(1, 40))
            Assert.Equal(Enumerable.Range(0, count), GridOf($"a=1:{count}").Sample(100).Order());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(7)]
    [InlineData(30)]
    public void Shards_split_the_grid_evenly(int count)
    {
        var grid = GridOf("a=1:5", "b=1:4");
        var shards = Enumerable.Range(1, count).Select(number => new Shard(number, count).Cases(grid).ToArray()).ToArray();
        Assert.Equal(Enumerable.Range(0, 20), shards.SelectMany(cases => cases).Order());
        Assert.InRange(shards.Max(cases => cases.Length) - shards.Min(cases => cases.Length), 0, 1);
    }

    [Fact]
    public void A_shard_is_not_tied_to_one_value_of_the_last_key() => Assert.Equal([0, 7, 10, 13], new Shard(1, 4).Cases(GridOf("a=1:4", "b=1:4")));
}

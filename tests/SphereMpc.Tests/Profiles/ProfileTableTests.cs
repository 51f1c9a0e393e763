using SphereMpc.Studies;
using SphereMpc.Tests.Output;

namespace SphereMpc.Tests.Profiles;

/// <summary>Files as other tools write them, and the table that reads what cannot be guessed.</summary>
public sealed class ProfileTableTests : IDisposable
{
    private const string Wind = "wind.speed_m_s", Speed = "reference.speed_rpm", Link = "reference.dc_voltage_v";
    private const string Esc = "ms_today;input_voltage;current_motor;erpm;\n36000000;48.1;2.0;7000;\n36000050;48.0;2.1;7700;";
    private const string Scope = "X,CH1,Start,Increment,\nSequence,Volt,-1.0e-03,1.0e-03,\n0,7.00e+02,\n1,7.02e+02,";

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Theory]
    [InlineData("time_s,wind_miles_per_hour\n0,25\n1,50", Wind, "", "[[0, 11.176], [1, 22.352]]")]
    [InlineData("!Uniform wind\n!Time Wind Wind\n!     Speed Dir\n0.0 8.0 0.0\n1.0 9.0 0.0", Wind, "", "[[0, 8], [1, 9]]")]
    [InlineData("lat,lon,zone\n50.0,8.0,GMT\n\ntime,wind_speed_10m (km/h),wind_direction_10m (°)\n2024-03-01T00:00,36,90\n2024-03-01T01:00,54,94", Wind, "", "[[0, 10], [3600, 15]]")]
    [InlineData("SiteID,1,Zone,0\nYear,Month,Day,Hour,Minute,wind speed at 100m (m/s)\n2014,1,1,0,0,8\n2014,1,1,0,5,9", Wind, "", "[[0, 8], [300, 9]]")]
    [InlineData("Timestamp,Wind speed\n31/03/2024 23:59:59,8\n01/04/2024 00:00:01,9", Wind, "", "[[0, 8], [2, 9]]")]
    [InlineData("Date,Time,Wind\n03/31/2024,11:59:59 PM,8\n04/01/2024,12:00:01 AM,9", Wind, "", "[[0, 8], [2, 9]]")]
    [InlineData("time,wind\n0,8\n1,8\n1,8\n1,9", Wind, "", "[[0, 8], [1, 8], [1, 8], [1, 9]]")]
    [InlineData("time,wind\n01/02/2024 10:00,8\n02/02/2024 10:00,9", Wind, "time_format = 'dd/MM/yyyy HH:mm'", "[[0, 8], [86400, 9]]")]
    [InlineData("time,wind\n0,NaN\n10,6\n20,8\n30,9", Wind, "start = 15", "[[0, 7], [5, 8], [15, 9]]")]
    [InlineData("time,v\n0,36\n1,72", Wind, "unit = 'km/h'", "[[0, 10], [1, 20]]")]
    [InlineData("junk;1;2\nt;v\n0;1,125\n1;2", Wind, "header_row = 2, decimal = ','", "[[0, 1.125], [1, 2]]")]
    [InlineData(Esc, Speed, "column = 'erpm', scale = 0.25, time = 'ms_today'", "[[0, 1750], [0.05, 1925]]")]
    [InlineData(Scope, Link, "column = 'CH1', sample_period_s = 1e-3", "[[0, 700], [0.001, 702]]")]
    public void A_file_gives_its_points(string text, string key, string table, string points) =>
        Assert.Equal(Resolved(Parse($"{key} = {points}"), key), Resolved(Load(text, key, table), key));

    [Theory]
    [InlineData("time_seconds,speed_meters_per_second,grade\n0,0,0\n1,2.5,0", Speed, "column = 2", "scale")]
    [InlineData(Esc, Speed, "column = 'erpm', time = 'ms_today'", "scale")]
    [InlineData("Test Time, secs\tTarget Speed, mph\n0\t0\n1\t3.0", Speed, "", "scale")]
    [InlineData(Scope, Link, "", "sample_period_s")]
    [InlineData("time,wind\n01/02/2024 10:00,8\n02/02/2024 10:00,9", Wind, "", "time_format")]
    public void A_refusal_shows_the_table_that_reads_the_file(string text, string key, string table, string missing)
    {
        var scenario = Load(text, key, table).With("simulation.duration_s", "0.01");
        Assert.Matches($@"{key} = {{ file = ""w.csv"".*, {missing} = \? }}", Assert.Throws<InputException>(scenario.Build).Message);
    }

    [Theory]
    [InlineData("2,")]
    [InlineData("2,-999")]
    [InlineData("Mean,8")]
    public void Only_the_part_that_the_run_uses_must_be_whole(string damaged)
    {
        var scenario = Load($"time,wind\n0,8\n1,9\n{damaged}", Wind, "");
        Assert.Equal("[[0, 8], [1, 9]]", Resolved(scenario.With("simulation.duration_s", "1"), Wind));
        Assert.Contains("w.csv:4:", Assert.Throws<InputException>(scenario.With("simulation.duration_s", "1.1").Build).Message);
    }

    [Theory]
    [InlineData("colum = 2", "Did you mean column?")]
    [InlineData("unit = 'rpm'", "m/s, km/h")]
    [InlineData("sample_period_s = 1, time = 1", "exclude each other")]
    public void A_wrong_table_is_refused(string table, string expected) =>
        Assert.Contains(expected, Assert.Throws<InputException>(Load("0,8", Wind, table).Build).Message);

    private static string Resolved(Scenario scenario, string key) => scenario.Build().Keys.Single(entry => entry.Key == key).Value;

    private Scenario Parse(string line) => Scenario.Parse("my", box["my.toml"], $"format = 2\nsimulation.duration_s = 0.001\n{line}");

    private Scenario Load(string text, string key, string table)
    {
        box.Put("w.csv", text);
        return Parse(table == "" ? $"{key} = 'w.csv'" : $"{key} = {{ file = 'w.csv', {table} }}");
    }
}

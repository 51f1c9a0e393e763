using System.Text;
using SphereMpc.Studies;
using SphereMpc.Tests.Output;

namespace SphereMpc.Tests.Profiles;

public sealed class CsvProfileTests
{
    private const string Wind = "wind.speed_m_s", Speed = "reference.speed_rpm";

    private static readonly (double, double)[] Clean = [(0, 12), (0.1, 12.5), (0.3, 9)];

    [Theory]
    [InlineData("time_s,speed_m_s\n0,12\n0.1,12.5\n0.3,9\n")]
    [InlineData("0,12\n.1,+12.5\n3E-1,9.")]
    [InlineData("TIME;WIND\r\n0;12\r\n0,1;12,5\r\n0,3;9\r\n")]
    [InlineData("0;12\r0,1;12,5\r0,3;9")]
    [InlineData("t\tv\n0\t12\n0,1\t12,5\n0,3\t9")]
    [InlineData("t|v\n0|12\n0.1|12.5\n0.3|9")]
    [InlineData("   0.0000000e+00   1.2000000e+01\n   1.0000000e-01   1.2500000e+01\n   3.0000000e-01   9.0000000e+00")]
    [InlineData("# time_ms wind\n0 12\n100 12.5\n# a gap\n300 9")]
    [InlineData("% Time (ms),Wind\n0,12\n100,12.5\n300,9")]
    [InlineData("Time (ms) Wind [m/s]\n0 12\n100 12.5\n300 9")]
    [InlineData("Mast 2, the 12\" cup\n2024\nHeight,80\nStart time,12:00\n\ntime,wind\n0,12\n\n,\n0.1,12.5\n0.3,9\n,\n\u001A")]
    [InlineData("\"time\",\"wind, \"\"raw\"\"\"\n\"0\",\"12\"\n\"0,1\", \"12,5\"\n\"0,3\",\"9\"")]
    [InlineData("\"Time\n(ms)\",\"Wind\n(m/s)\"\n0,12\n100,12.5\n300,9")]
    [InlineData("time , wind ,\n 0 , 12 ,\n0.1,\u00A012.5,,\n0.3,9")]
    [InlineData("```csv\ntime,wind\n,-\n0,12\n0.1,12.5\n0.3,9\n```")]
    [InlineData("sep=;\ntime;wind\n0;12\n0.1;12.5\n0.3;9")]
    [InlineData(",,\n,time,wind\n,0,12\n,0.1,12.5\n,0.3,9")]
    [InlineData(",time,v\n0,0,12\n1,0.1,12.5\n2,0.3,9")]
    [InlineData("v,t\n12,0\n12.5,0.1\n9,0.3")]
    [InlineData("Site,Time,Direction,Wind Speed,Note\nA,0,180,12,\nA,0.1,,12.5,2\" of rain\nA,0.3,170,9,3\" of rain")]
    [InlineData("Time (ms),wind [km/h]\n0,43.2\n100,45\n300,32.4")]
    [InlineData("t/µs,WS_kmh_avg\n0,43.2\n100000,45\n300000,32.4")]
    [InlineData("timeMs;Wind in km/h\n0;43,2\n100;45\n300;32,4")]
    [InlineData("Zeit;Wind\nms;km/h\n0;43,2\n100;45\n300;32,4")]
    [InlineData("x [ms],wind (m s⁻¹)\n0,12\n100,12.5\n300,9")]
    [InlineData("time,wind\n2024-02-29 23:59:59.9,12\n2024-03-01 00:00:00,12.5\n2024-03-01T00:00:00.2,9")]
    [InlineData("Date;Time;v\n01.03.2024;9:59:59,9;12\n01.03.2024;10:00:00;12,5\n01.03.2024;10:00:00,2;9")]
    public void A_file_as_people_save_it_gives_the_clean_points(string text)
    {
        var profile = Read(text);
        Assert.Equal(Clean, Points(profile));
        Assert.Empty(profile.Warnings);
    }

    [Theory]
    [InlineData(65001)]
    [InlineData(1200)]
    [InlineData(1201)]
    [InlineData(1252)]
    public void Any_encoding_keeps_a_columns_name_and_unit(int codePage)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        using var box = new Sandbox();
        File.WriteAllBytes(box["w.csv"], [.. encoding.Preamble, .. encoding.GetBytes("Zeit (µs);Tal;Höhe\r\n0;1;12\r\n100000;1;12,5\r\n300000;1;9\r\n")]);
        Assert.Equal(Clean, Points(Open(box["w.csv"], "HÖHE", Wind)));
    }

    [Theory]
    [InlineData("time,wind\n1700000000.1,12\n1700000000.2,12.5\n1700000000.4,9", ":2: the time starts at 1700000000.1")]
    [InlineData("time,wind\n−0.1,12\n0,12.5\n0.2,9", ":2: the time starts at −0.1")]
    [InlineData("time_s,wind\n45352.5,12\n45352.6,12.5\n45352.8,9", ":2: the time starts at 45352.5")]
    [InlineData("sample,wind\n0,12\n0.1,12.5\n0.3,9", ":1: no column is named as the time, so 'sample'")]
    [InlineData("All speeds in km/h\ntime,wind\n0,12\n0.1,12.5\n0.3,9", ":1: this line mentions 'kmh'")]
    public void What_is_assumed_is_said(string text, string expected)
    {
        var profile = Read(text);
        Assert.Equal(Clean, Points(profile));
        Assert.Contains(expected, Assert.Single(profile.Warnings));
    }

    [Theory]
    [InlineData("time,wind\n0,12\n\n0.3,9\n0.1,8", 5, "time goes backwards from line 4")]
    [InlineData("time,wind\n0,12\n0.1,\n0.3,9", 3, "'wind' is empty")]
    [InlineData("time,wind\n0,12\n,11\n0.3,9", 3, "'time' is empty")]
    [InlineData("time,wind\n0,\n0.1,11\n0.3,9", 2, "'wind' is empty")]
    [InlineData("time,wind\nO,12\n0.1,11", 2, "'time' is 'O'")]
    [InlineData("time_s,wind_m_s\nn/a,n/a\n0.1,11", 2, "'n/a'")]
    [InlineData("0,NaN\n0.1,11", 1, "column 2 is 'NaN'")]
    [InlineData("time,wind\n0,12\n#N/A,11", 3, "'#N/A'")]
    [InlineData("time,wind\n0,12\n1,1e999", 3, "too large")]
    [InlineData("time,wind\n0,12\n1,-999", 3, "must be from 0 to 100")]
    [InlineData("time,wind\n0,12\n2e6,11", 3, "at most 1e6 s")]
    [InlineData("time,wind\n0,12\n1,11\nMean,11.5", 4, "'Mean'")]
    [InlineData("time,wind\n0,12\n1,11\ntime,wind\n2,9", 4, "'time' is 'time'")]
    [InlineData("time,wind\n0,12\n0,1,12,5", 3, "need semicolons")]
    [InlineData("wind\n12,5\n13,1", 2, "the header on line 1 has 1")]
    [InlineData("wind\n12.5\n13.1", 1, "sample_period_s = ?")]
    [InlineData("time,wind", 1, "plain numbers")]
    [InlineData("time a wind\n0 1 12\n1 11", 3, "the row has 2 cells")]
    [InlineData("time,wind\n0,12\n1,\"11\n2,10", 3, "not closed")]
    [InlineData("time;wind\n0;1,125\n1;11", 2, "decimals or thousands")]
    [InlineData("time;wind\n0;1.125\n1;11", 2, "decimals or thousands")]
    [InlineData("time,wind\n01/02/2024 10:00,12\n02/02/2024 10:10,11", 3, "two ways")]
    [InlineData("timestamp,wind\n45352.5,12\n45352.50001,11", 2, "may be a date in days")]
    [InlineData("1700000000000,12\n1700000000100,11", 1, "may be a date in days or in ms")]
    [InlineData("time,wind（Bft）\n0,5", 1, "'Bft'")]
    [InlineData("time,wind\n10:00,12\n10:10,11", 2, "two ways")]
    [InlineData("date,time,wind\n1/2/24,10:00:00,12\n2/2/24,11:00:00,11", 3, "time_format = ?")]
    [InlineData("time,wind (Bft)\n0,5", 1, "seems to be 'Bft', but wind.speed_m_s takes m/s, km/h")]
    [InlineData("time,wind in Stufen\n0,5", 1, "'Stufen'")]
    [InlineData("time,wind m/min\n0,5", 1, "'m/min'")]
    [InlineData("time,speed_rpm\n0,5", 1, "'rpm'")]
    [InlineData("time,wind_mph (km/h)\n0,5", 1, "the unit of")]
    [InlineData("time (10 ms),wind\n0,5", 1, "time takes s, ms")]
    [InlineData("time,wind\ns,furlongs\n0,5", 1, "'furlongs'")]
    [InlineData("n,x,wind\n1,0,5", 1, "is known as a time")]
    [InlineData("time,Mast 1,Mast 2\n0,5,6", 1, "none of 'Mast 1' and 'Mast 2' is named like wind.speed_m_s")]
    [InlineData("time,wind,Wind\n0,5,6", 1, "could each be")]
    [InlineData("0,5,6\n1,5,6", 1, "column = ?")]
    public void What_is_ambiguous_is_refused_with_its_line(string text, int line, string expected)
    {
        var message = Assert.Throws<InputException>(() => Read(text).Scaled(1, new Limits(0, 100), Refuse)).Message;
        Assert.Contains($"w.csv:{line}: ", message);
        Assert.Contains(expected, message);
    }

    [Theory]
    [InlineData("t;n\n0;1.125\n0,5;900", 1125)]
    [InlineData("t;n\n0;1,125\n0,5;900", 1.125)]
    [InlineData("t,n\n0,\"1,125\"\n0.5,900", 1125)]
    [InlineData("t,n\n0,1.125\n1,900", 1.125)]
    [InlineData("t;n\n0;1.125,5", 1125.5)]
    [InlineData("t;n\n0;1\u202F125,5", 1125.5)]
    [InlineData("t;n\n0;1'125.5", 1125.5)]
    [InlineData("t,n\n0,\"1,125,000\"", 1125000)]
    public void A_thousands_mark_is_told_by_the_other_numbers(string text, double expected) => Assert.Equal(expected, Points(Read(text, key: Speed))[0].Value);

    [Theory]
    [InlineData(Wind, "v (knots)", 1.028889)]
    [InlineData(Wind, "wind_mph", 0.89408)]
    [InlineData(Speed, "omega_rad_s", 19.098593)]
    [InlineData(Speed, "n / min-1", 2)]
    [InlineData("shaft.torque_nm", "T [kN·m]", 2000)]
    [InlineData("shaft.torque_nm", "T [mNm]", 0.002)]
    [InlineData("shaft.torque_pu", "load (%)", 0.02)]
    [InlineData("reference.active_power_w", "P_MW", 2e6)]
    [InlineData("reference.reactive_power_var", "Q kVAr", 2000)]
    [InlineData("grid.phase_deg", "jump (rad)", 114.591559)]
    [InlineData("grid.magnitude_percent", "U (p.u.)", 200)]
    [InlineData("reference.y1_offset", "Output (V)", 2)]
    public void A_unit_is_converted_to_the_keys(string key, string header, double expected) => Assert.Equal(expected, Points(Read($"t,{header}\n0,2", key: key))[0].Value, 1e-6);

    [Theory]
    [InlineData("shaft.torque_nm", "load (pu)", "use shaft.torque_pu")]
    [InlineData("shaft.torque_pu", "load_nm", "For SI values")]
    [InlineData("reference.active_power_w", "p_mw", "takes W, kW, MW or mW")]
    [InlineData(Speed, "speed_hz", "'hz'")]
    public void A_unit_that_does_not_fit_the_key_is_refused(string key, string header, string expected) =>
        Assert.Contains(expected, Assert.Throws<InputException>(() => Read($"t,{header}\n0,2", key: key)).Message);

    [Fact]
    public void A_prefix_on_a_users_own_unit_gets_a_warning() => Assert.Contains("not converted", Assert.Single(Read("t,u (mV)\n0,2", key: "reference.y1_offset").Warnings));

    [Theory]
    [InlineData("Mast 2", 6)]
    [InlineData("mast 1 (M/S)", 5)]
    [InlineData("80", 7)]
    [InlineData("3", 6)]
    [InlineData(null, 8)]
    public void A_column_goes_by_its_name_or_number(string? column, double expected) =>
        Assert.Equal(expected, Points(Read("time,Mast 1 (m/s),Mast 2 (m/s),80,speed_m_s\n0,5,6,7,8", column))[0].Value);

    [Fact]
    public void The_limit_on_rows_is_exact()
    {
        var rows = string.Concat(Enumerable.Range(0, ProfileKeys.MostPoints).Select(row => $"{row},5\n"));
        Assert.Equal(ProfileKeys.MostPoints, Points(Read(rows)).Length);
        Assert.Contains("w.csv:100001: a run can use at most 100,000 rows", Assert.Throws<InputException>(() => Points(Read(rows + "100000,5"))).Message);
    }

    [Fact]
    public void Any_jumble_is_read_or_refused_with_a_message()
    {
        string[] pieces = ["\n", "\n", "\n", ",", ",", ";", "\t", " ", "\"", "0", "1", "2.5", "1,125", "-", "e9", "time", "date", "wind", "(ms)", "km/h", "#", "sep=", "10:00:00", "2024-13-01 ", "\n0,1\n"];
        var random = new Random(1);
        using var box = new Sandbox();
        var outcomes = Enumerable.Range(0, 500).Select(_ =>
        {
            var text = string.Concat(random.GetItems(pieces, random.Next(14)));
            box.Put("w.csv", text);
            var error = Record.Exception(() => Points(Open(box["w.csv"], null, Wind)));
            Assert.True(error is null or InputException, $"{text}: {error}");
            return error is null;
        });
        Assert.Equal(2, outcomes.Distinct().Count());
    }

    private static CsvProfile Read(string text, string? column = null, string key = Wind)
    {
        using var box = new Sandbox();
        box.Put("w.csv", text);
        return Open(box["w.csv"], column, key);
    }

    private static CsvProfile Open(string path, string column, string key) =>
        TomlSettings.OfOption(key, column is null ? path : $"{path}#{column}", "--set").File.Read();

    private static void Refuse(ProfileGap gap) => throw new InputException(gap.Refusal);

    private static (double Time, double Value)[] Points(CsvProfile profile) => [.. profile.Scaled(1, Limits.Around(1e9), Refuse).Points];
}

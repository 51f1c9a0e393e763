using System.Text;
using SphereMpc.Studies;
using SphereMpc.Tests.Output;

namespace SphereMpc.Tests.Scenarios;

public sealed class TextFileTests
{
    private static readonly string[] Sample = ["# 50 µs, 20 N·m, 5 €", "", "format = 1"];

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("utf-32")]
    [InlineData("utf-32BE")]
    [InlineData("windows-1252")]
    public void Every_encoding_and_line_end_reads_the_same(string name)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        foreach (var mark in new[] { encoding.GetPreamble(), [] })
        {
            foreach (var end in new[] { "\n", "\r\n", "\r" })
            {
                List<string> warnings = [];
                Assert.Equal(Sample, TextFile.Lines(new MemoryStream([.. mark, .. encoding.GetBytes(string.Join(end, Sample) + end)]), "file", 1, warnings.Add).ToArray());
                Assert.Equal(name == "windows-1252" ? 1 : 0, warnings.Count);
            }
        }
    }

    [Fact]
    public void Files_joined_end_to_end_lose_their_marks() => Assert.Equal(["a", "b"], Lines("\uFEFFa\n\uFEFFb"u8.ToArray()));

    [Fact]
    public void A_binary_file_is_refused() => Assert.Contains("not a text file", Assert.Throws<InputException>(() => Lines([1, 2, 3, 4, 0, 0, 0, 0])).Message);

    [Fact]
    public void A_stray_zero_byte_is_not_taken_for_a_wide_encoding() =>
        Assert.Contains("line 2 has a zero byte", Assert.Throws<InputException>(() => Lines("time,wind,note\n0,12,calm\0\n"u8.ToArray())).Message);

    [Fact]
    public void The_size_limit_is_exact()
    {
        Assert.Single(Lines([.. Enumerable.Repeat((byte)'#', 1_000_000)]));
        Assert.Contains("limit of 1 MB", Assert.Throws<InputException>(() => Lines([.. Enumerable.Repeat((byte)'#', 1_000_001)])).Message);
    }

    [Fact]
    public void A_missing_file_and_a_folder_are_told_apart()
    {
        using var box = new Sandbox();
        Assert.Contains("no such file", Assert.Throws<InputException>(() => TextFile.Read(box["a/b.toml"], 1)).Message);
        Assert.Contains("is a folder", Assert.Throws<InputException>(() => TextFile.Read(box.Root, 1)).Message);
    }

    private static string[] Lines(byte[] bytes) => [.. TextFile.Lines(new MemoryStream(bytes), "file", 1)];
}

using SphereMpc.Studies;

namespace SphereMpc.Tests.Output;

public sealed class StagingTests : IDisposable
{
    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Fact]
    public void A_new_folder_appears_only_at_the_commit()
    {
        using (var folder = new StagedFolder(box["a/b/"]))
        {
            folder.Write("sub/x.txt", "x");
            Assert.False(Directory.Exists(box["a"]));
            folder.Commit();
        }
        Assert.Equal(["a", "a/b", "a/b/sub", "a/b/sub/x.txt"], box.Entries());
    }

    [Fact]
    public void Without_a_commit_nothing_changes()
    {
        box.Put("x.txt", "old");
        using (var folder = new StagedFolder(box.Root))
        {
            folder.Write("y.txt", "new");
            folder.Remove("x.txt");
        }
        Assert.Equal(["x.txt"], box.Entries());
    }

    [Fact]
    public void A_commit_that_fails_halfway_puts_the_old_files_back_and_keeps_the_new_ones_aside()
    {
        box.Put("x.txt", "old");
        box.Put("stale.txt", "old");
        box.Put("kept-1", "mine");
        using (var folder = new StagedFolder(box.Root))
        {
            folder.Remove("stale.txt");
            folder.Write("x.txt", "new");
            folder.Write("sub/y.txt", "new");
            folder.Write("blocked", "new");
            Directory.CreateDirectory(box["blocked"]);
            string message = Assert.Throws<IOException>(folder.Commit).Message;
            Assert.StartsWith($"Cannot replace {box["blocked"]}.", message);
            Assert.EndsWith($"kept in {box["kept-2"]}", message);
        }
        string[] kept = ["kept-2", "kept-2/blocked", "kept-2/sub", "kept-2/sub/y.txt", "kept-2/x.txt"];
        Assert.Equal(["blocked", "kept-1", .. kept, "stale.txt", "x.txt"], box.Entries());
        Assert.Equal("new", File.ReadAllText(box["kept-2/x.txt"]));
        Assert.Equal("old", File.ReadAllText(box["x.txt"]));
    }

    [Fact]
    public void Two_writers_can_fill_one_new_folder()
    {
        using (StagedFolder first = new(box["out"]), second = new(box["out"]))
        {
            first.Write("1.csv", "");
            second.Write("2.csv", "");
            first.Commit();
            second.Commit();
        }
        Assert.Equal(["out", "out/1.csv", "out/2.csv"], box.Entries());
    }

    [Fact]
    public void A_staged_file_replaces_the_old_one_only_when_committed()
    {
        box.Put("x.txt", "old");
        using (var file = new StagedFile(box["x.txt"]))
            file.Stream.Write("half"u8);
        Assert.Equal("old", File.ReadAllText(box["x.txt"]));
        StagedFile.Write(box["x.txt"], "new");
        Assert.Equal("new"u8, File.ReadAllBytes(box["x.txt"]));
        Assert.Equal(["x.txt"], box.Entries());
    }

    [Theory]
    [InlineData("folder", "a folder has that name")]
    [InlineData("other/", "names a folder")]
    [InlineData("folder/file/x.txt", "is a file, not a folder")]
    public void A_staged_file_refuses_a_place_that_it_cannot_use(string name, string cause)
    {
        box.Put("folder/file", "");
        Assert.Contains(cause, Assert.Throws<InputException>(() => new StagedFile(box[name])).Message);
        Assert.Equal(["folder", "folder/file"], box.Entries());
    }

    [Fact]
    public void An_empty_or_overlong_name_is_refused_at_once()
    {
        var overlong = box[new string('x', 300)];
        Assert.Throws<InputException>(() => StagedFolder.Check(""));
        Assert.Throws<InputException>(() => StagedFolder.Check(overlong));
        Assert.Throws<InputException>(() => new StagedFile(overlong));
        Assert.Empty(box.Entries());
    }
}

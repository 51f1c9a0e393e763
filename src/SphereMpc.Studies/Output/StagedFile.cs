namespace SphereMpc.Studies;

/// <summary>One file that appears whole at <see cref="Commit"/>, or not at all.</summary>
internal sealed class StagedFile : IDisposable
{
    private readonly StagedFolder folder;

    /// <exception cref="InputException">The file cannot be written there.</exception>
    public StagedFile(string path)
    {
        string full = StagedFolder.FullPath(path);
        if (Path.EndsInDirectorySeparator(path) || Path.GetDirectoryName(full) is not { } directory)
            throw new InputException($"Cannot write the file {path}: that names a folder. Add a file name.");

        // A rename would replace the device, not write to it.
        if (directory is "/dev" or "/dev/fd")
            throw new InputException($"Cannot write the file {path}: that names a device. Name an ordinary file.");

        HeldFile.Refuse(directory, Path.GetFileName(full));
        folder = new StagedFolder(directory);
        try
        {
            Stream = folder.Create(Path.GetFileName(full));
        }
        catch (Exception error) when (error is IOException or InputException)
        {
            folder.Dispose();
            throw error as InputException ?? new InputException($"Cannot write the file {path}: the name is too long or not allowed here. Choose another.", error);
        }
    }

    /// <summary>Where the content goes. Flush any writer on it before <see cref="Commit"/>.</summary>
    public Stream Stream { get; }

    public static void Write(string path, string text)
    {
        using StagedFile file = new(path);
        using (StreamWriter writer = new(file.Stream))
            writer.Write(text);
        file.Commit();
    }

    public void Commit()
    {
        Stream.Dispose();
        folder.Commit();
    }

    public void Dispose()
    {
        // Closing the stream can fail on a full disk, which is when the clean-up matters most.
        using (folder)
            Stream.Dispose();
    }
}

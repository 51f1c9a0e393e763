using System.Diagnostics;
using System.Runtime.InteropServices;

namespace SphereMpc.Benchmarks;

/// <summary>C sources, compiled for this machine and loaded.</summary>
internal sealed class NativeCode
{
    public const string Flags = "-O3 -march=native";

    private readonly nint library;

    public NativeCode(IEnumerable<string> arguments)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        string file = Path.Combine(folder.FullName, "code.so");
        using Process compiler = Process.Start(
            Environment.GetEnvironmentVariable("CC") ?? "cc",
            [.. Flags.Split(' '), "-shared", "-fPIC", "-fno-semantic-interposition", "-o", file, .. arguments, "-lm"]);
        compiler.WaitForExit();
        if (compiler.ExitCode != 0)
            throw new InvalidOperationException("The C code did not compile.");
        library = NativeLibrary.Load(file);
        folder.Delete(recursive: true);
    }

    public nint this[string name] => NativeLibrary.GetExport(library, name);

    public static string Source(string name) => Path.Combine(AppContext.BaseDirectory, "baseline", name);
}

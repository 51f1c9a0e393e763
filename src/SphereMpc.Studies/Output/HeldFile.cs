using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace SphereMpc.Studies;

/// <summary>Finds files that Windows will not replace because a program, such as Excel, has them open.</summary>
internal static class HeldFile
{
    private const int DeleteAccess = 0x10000, SharingViolation = 32;

    /// <summary>Call it before the work. After it, <see cref="StagedFolder.Commit"/> keeps the results instead.</summary>
    /// <exception cref="InputException">One of the named files of the folder is held.</exception>
    public static void Refuse(string directory, params IEnumerable<string> names)
    {
        if (names.Select(name => Path.Combine(directory, name)).FirstOrDefault(IsHeld) is { } path)
            throw new InputException($"{path} is open in another program. Close it or choose another place.");
    }

    /// <summary>
    /// Asks for just the right that a rename needs, which no FileStream can. An exclusive open would also trip over
    /// harmless readers, such as a virus scanner.
    /// </summary>
    public static bool IsHeld(string path)
    {
        if (!OperatingSystem.IsWindows())
            return false;
        using SafeFileHandle file = CreateFileW(
            path, DeleteAccess, FileShare.ReadWrite | FileShare.Delete, 0, FileMode.Open, 0, 0);
        return file.IsInvalid && Marshal.GetLastPInvokeError() == SharingViolation;
    }

    [DllImport("kernel32.dll", CharSet = CharSet.Unicode, ExactSpelling = true, SetLastError = true)]
    [DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern SafeFileHandle CreateFileW(
        string path, int access, FileShare share, nint security, FileMode mode, int flags, nint template);
}

/* hold FILE now|later COMMAND: runs the command with the file held as Excel holds it, and exits with its code.
   "later" stands for a user who opens the file in the middle of a run: once the command has first written to its
   standard error, which it does after its checks. */
#include <stdio.h>
#include <string.h>
#include <windows.h>

enum { BROKEN = 99 };

static void hold(const char *path)
{
    if (CreateFileA(path, GENERIC_READ | GENERIC_WRITE, FILE_SHARE_READ, 0, OPEN_EXISTING, 0, 0) == INVALID_HANDLE_VALUE)
        ExitProcess(BROKEN);
}

int main(int count, char **arguments)
{
    SECURITY_ATTRIBUTES inherited = { sizeof inherited, 0, TRUE };
    STARTUPINFOA start = { .cb = sizeof start, .dwFlags = STARTF_USESTDHANDLES };
    PROCESS_INFORMATION child;
    HANDLE errors;
    DWORD length, code;
    char text[256];
    if (count != 4 || !CreatePipe(&errors, &start.hStdError, &inherited, 0))
        return BROKEN;
    int held = strcmp(arguments[2], "now") == 0;
    if (held)
        hold(arguments[1]);
    start.hStdOutput = GetStdHandle(STD_OUTPUT_HANDLE);
    if (!CreateProcessA(0, arguments[3], 0, 0, TRUE, 0, 0, 0, &start, &child))
        return BROKEN;
    CloseHandle(start.hStdError);
    while (ReadFile(errors, text, sizeof text, &length, 0)) {
        if (!held++)
            hold(arguments[1]);
        fwrite(text, 1, length, stdout);
    }
    WaitForSingleObject(child.hProcess, INFINITE);
    GetExitCodeProcess(child.hProcess, &code);
    return (int)code;
}

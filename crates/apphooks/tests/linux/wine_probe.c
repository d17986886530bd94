// Plays Windows's part toward `echo`.
//   probe send MESSAGE PARAMETER   sends its hidden window a message, and waits for the answer
//   probe access PIPE              prints who may open a pipe
#include <windows.h>

#include <aclapi.h>
#include <sddl.h>
#include <stdio.h>

int wmain(int count, wchar_t **args) {
  if (count == 4 && !wcscmp(args[1], L"send")) {
    HWND window = FindWindowW(L"apphooks", L"org.apphooks.Echo");
    if (!window) return 1;
    SendMessageW(window, wcstoul(args[2], NULL, 0), wcstoul(args[3], NULL, 0), 0);
    return 0;
  }
  if (count == 3 && !wcscmp(args[1], L"access")) {
    HANDLE pipe = CreateFileW(args[2], GENERIC_READ | READ_CONTROL, 0, NULL, OPEN_EXISTING, 0, NULL);
    PSECURITY_DESCRIPTOR descriptor;
    char *text;
    if (GetSecurityInfo(pipe, SE_KERNEL_OBJECT, DACL_SECURITY_INFORMATION, NULL, NULL, NULL, NULL, &descriptor)) return 1;
    if (!ConvertSecurityDescriptorToStringSecurityDescriptorA(descriptor, 1, DACL_SECURITY_INFORMATION, &text, NULL)) return 1;
    return puts(text) < 0;
  }
  return 2;
}

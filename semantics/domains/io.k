// Files, standard streams, and a definition's view of itself.
module K-IO
  imports private INT
  imports private LIST
  imports private STRING

  // An operation that fails gives its `errno`, by name. One of sort `K` otherwise gives `.K`.
  syntax IOInt ::= Int | IOError
  syntax IOString ::= String | IOError
  syntax IOFile ::= #tempFile(path: String, fd: Int) [symbol(#tempFile)]
                  | IOError

  syntax Int ::= "#stdin"  [function, total, hook(IO.stdin)]
               | "#stdout" [function, total, hook(IO.stdout)]
               | "#stderr" [function, total, hook(IO.stderr)]

  // The mode is fopen's, and "r+" if there is none. A template ends in "XXXXXX".
  syntax IOInt ::= #open(path: String)               [function, impure, hook(IO.openToUpdate)]
                 | #open(path: String, mode: String) [function, impure, hook(IO.open)]
  syntax IOFile ::= #mkstemp(template: String)       [function, impure, hook(IO.mkstemp)]
  syntax K ::= #close(fd: Int)                       [function, impure, hook(IO.close)]
             | #remove(path: String)                 [function, total, impure, hook(IO.remove)]

  // At the end of the input, `#getc` gives `#EOF` and `#read` gives "".
  syntax IOInt ::= #getc(fd: Int)                 [function, impure, hook(IO.getc)]
  syntax IOString ::= #read(fd: Int, length: Int) [function, impure, hook(IO.read)]
  syntax K ::= #putc(fd: Int, value: Int)         [function, impure, hook(IO.putc)]
             | #write(fd: Int, value: String)     [function, impure, hook(IO.write)]

  syntax IOInt ::= #tell(fd: Int)              [function, impure, hook(IO.tell)]
  syntax K ::= #seek(fd: Int, index: Int)      [function, impure, hook(IO.seek)]
             | #seekEnd(fd: Int, fromEnd: Int) [function, impure, hook(IO.seekEnd)]
             | #lock(fd: Int, endIndex: Int)   [function, impure, hook(IO.lock)]
             | #unlock(fd: Int, endIndex: Int) [function, impure, hook(IO.unlock)]

  // Nothing here opens a socket, so these two always give an error.
  syntax IOInt ::= #accept(fd: Int)    [function, impure, hook(IO.accept)]
  syntax K ::= #shutdownWrite(fd: Int) [function, impure, hook(IO.shutdownWrite)]

  // Seconds since 1970.
  syntax Int ::= #time() [function, impure, hook(IO.time)]

  // Runs a shell command, if the user allows it: its exit code, standard output and standard error.
  syntax KItem ::= #system(String)                    [function, impure, hook(IO.system)]
                 | #systemResult(Int, String, String) [symbol(#systemResult)]

  // For debugging: a line or a term on standard error, or text at the end of a file.
  syntax K ::= #log(value: String)                     [function, total, impure, hook(IO.logString), symbol(#log)]
             | #trace(value: KItem)                    [function, total, impure, hook(IO.traceTerm), symbol(#trace)]
             | #traceK(value: K)                       [function, total, impure, hook(IO.traceTerm), symbol(#traceK)]
             | #logToFile(name: String, value: String) [function, total, impure, hook(IO.log), symbol(#logToFile)]

  // The items that a cell with a `stream` attribute holds.
  syntax Stream ::= #istream(Int) | #ostream(Int) | #buffer(K) | #parseInput(String, String)

  syntax IOError ::= "#EOF" [symbol(#EOF)]
                   | #unknownIOError(errno: Int) [symbol(#unknownIOError)]
                   | "#E2BIG" [symbol(#E2BIG)]                      | "#EACCES" [symbol(#EACCES)]
                   | "#EADDRINUSE" [symbol(#EADDRINUSE)]            | "#EADDRNOTAVAIL" [symbol(#EADDRNOTAVAIL)]
                   | "#EAFNOSUPPORT" [symbol(#EAFNOSUPPORT)]        | "#EAGAIN" [symbol(#EAGAIN)]
                   | "#EALREADY" [symbol(#EALREADY)]                | "#EBADF" [symbol(#EBADF)]
                   | "#EBUSY" [symbol(#EBUSY)]                      | "#ECHILD" [symbol(#ECHILD)]
                   | "#ECONNABORTED" [symbol(#ECONNABORTED)]        | "#ECONNREFUSED" [symbol(#ECONNREFUSED)]
                   | "#ECONNRESET" [symbol(#ECONNRESET)]            | "#EDEADLK" [symbol(#EDEADLK)]
                   | "#EDESTADDRREQ" [symbol(#EDESTADDRREQ)]        | "#EDOM" [symbol(#EDOM)]
                   | "#EEXIST" [symbol(#EEXIST)]                    | "#EFAULT" [symbol(#EFAULT)]
                   | "#EFBIG" [symbol(#EFBIG)]                      | "#EHOSTDOWN" [symbol(#EHOSTDOWN)]
                   | "#EHOSTUNREACH" [symbol(#EHOSTUNREACH)]        | "#EINPROGRESS" [symbol(#EINPROGRESS)]
                   | "#EINTR" [symbol(#EINTR)]                      | "#EINVAL" [symbol(#EINVAL)]
                   | "#EIO" [symbol(#EIO)]                          | "#EISCONN" [symbol(#EISCONN)]
                   | "#EISDIR" [symbol(#EISDIR)]                    | "#ELOOP" [symbol(#ELOOP)]
                   | "#EMFILE" [symbol(#EMFILE)]                    | "#EMLINK" [symbol(#EMLINK)]
                   | "#EMSGSIZE" [symbol(#EMSGSIZE)]                | "#ENAMETOOLONG" [symbol(#ENAMETOOLONG)]
                   | "#ENETDOWN" [symbol(#ENETDOWN)]                | "#ENETRESET" [symbol(#ENETRESET)]
                   | "#ENETUNREACH" [symbol(#ENETUNREACH)]          | "#ENFILE" [symbol(#ENFILE)]
                   | "#ENOBUFS" [symbol(#ENOBUFS)]                  | "#ENODEV" [symbol(#ENODEV)]
                   | "#ENOENT" [symbol(#ENOENT)]                    | "#ENOEXEC" [symbol(#ENOEXEC)]
                   | "#ENOLCK" [symbol(#ENOLCK)]                    | "#ENOMEM" [symbol(#ENOMEM)]
                   | "#ENOPROTOOPT" [symbol(#ENOPROTOOPT)]          | "#ENOSPC" [symbol(#ENOSPC)]
                   | "#ENOSYS" [symbol(#ENOSYS)]                    | "#ENOTCONN" [symbol(#ENOTCONN)]
                   | "#ENOTDIR" [symbol(#ENOTDIR)]                  | "#ENOTEMPTY" [symbol(#ENOTEMPTY)]
                   | "#ENOTSOCK" [symbol(#ENOTSOCK)]                | "#ENOTTY" [symbol(#ENOTTY)]
                   | "#ENXIO" [symbol(#ENXIO)]                      | "#EOPNOTSUPP" [symbol(#EOPNOTSUPP)]
                   | "#EOVERFLOW" [symbol(#EOVERFLOW)]              | "#EPERM" [symbol(#EPERM)]
                   | "#EPFNOSUPPORT" [symbol(#EPFNOSUPPORT)]        | "#EPIPE" [symbol(#EPIPE)]
                   | "#EPROTONOSUPPORT" [symbol(#EPROTONOSUPPORT)]  | "#EPROTOTYPE" [symbol(#EPROTOTYPE)]
                   | "#ERANGE" [symbol(#ERANGE)]                    | "#EROFS" [symbol(#EROFS)]
                   | "#ESHUTDOWN" [symbol(#ESHUTDOWN)]              | "#ESOCKTNOSUPPORT" [symbol(#ESOCKTNOSUPPORT)]
                   | "#ESPIPE" [symbol(#ESPIPE)]                    | "#ESRCH" [symbol(#ESRCH)]
                   | "#ETIMEDOUT" [symbol(#ETIMEDOUT)]              | "#ETOOMANYREFS" [symbol(#ETOOMANYREFS)]
                   | "#EWOULDBLOCK" [symbol(#EWOULDBLOCK)]          | "#EXDEV" [symbol(#EXDEV)]
endmodule

// The rules of a cell with a `stream` attribute are generated for that cell.
module STDIN-STREAM imports K-IO endmodule
module STDOUT-STREAM imports K-IO endmodule

module K-REFLECTION
  imports BASIC-K
  imports STRING
  imports private LIST

  // The name of a term's least sort, and the label of its symbol.
  syntax String ::= #sort(K)    [function, hook(KREFLECTION.sort)]
  syntax KItem ::= getsymbol(K) [function, hook(KREFLECTION.getKLabel)]

  // A term in KORE, the notation of K's backends.
  syntax {Sort} String ::= #unparseKORE(Sort) [function, hook(KREFLECTION.printKORE)]

  // An environment variable as a string, or `.K` if it is not set, and the command line.
  syntax K ::= #getenv(String) [function, impure, hook(KREFLECTION.getenv)]
  syntax List ::= #argv()      [function, hook(KREFLECTION.argv)]

  // karst has no counterpart of these three. Calling one is an error.
  syntax K ::= "#configuration"          [function, impure, hook(KREFLECTION.configuration)]
  syntax KItem ::= #fresh(String)        [function, impure, hook(KREFLECTION.fresh)]
  syntax String ::= #kompiledDirectory() [function, hook(KREFLECTION.kompiledDir)]

  syntax IOError ::= #noParse(String) [symbol(#noParse)]
endmodule

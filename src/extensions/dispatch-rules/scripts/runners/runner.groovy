// Runs Groovy scripts for Foyer. The protocol is described in ../protocol.ts.

import groovy.json.JsonOutput
import groovy.json.JsonSlurperClassic
import org.codehaus.groovy.runtime.InvokerHelper
import org.codehaus.groovy.runtime.StackTraceUtils

class FoyerRequest {
    private Map call

    FoyerRequest(Map call) { this.call = call }

    String getMethod() { call.method }
    String getRequestURI() { call.requestURI }
    String getParameter(String name) { call.parameters.get(name) }
    String getHeader(String name) { call.headers.get(name.toLowerCase(Locale.ROOT)) }
}

class FoyerWriter {
    StringBuilder text

    void print(value) { text = (text == null ? new StringBuilder() : text).append("$value".toString()) }
    void println(value = '') { print("$value\n") }
    void flush() {}
}

class FoyerResponse {
    Integer status
    String contentType
    String redirect
    final Map headers = [:]
    final FoyerWriter writer = new FoyerWriter()

    void setHeader(String name, value) { headers.put(name, "$value".toString()) }
    void sendRedirect(url) { redirect = "$url" }
}

sources = [:]
compiled = [:]

Map runScript(Map call) {
    String file = call.file
    if (call.source != null) {
        sources[file] = call.source
        compiled.remove(file)
    }
    if (compiled[file] == null) {
        def loader = new GroovyClassLoader()
        loader.addClasspath(new File(file).parent)
        compiled[file] = loader.parseClass(sources[file], 'FoyerScript.groovy')
    }

    def response = new FoyerResponse()
    def globals = new Binding([vrd_hreq: new FoyerRequest(call), vrd_hres: response])
    def script = InvokerHelper.createScript(compiled[file], globals)
    script.run()
    def result = script.vrd_main()
    [
        status: response.status, contentType: response.contentType, headers: response.headers,
        redirect: response.redirect, body: response.writer.text?.toString(), result: result?.toString(),
    ]
}

String answer(String line) {
    try {
        JsonOutput.toJson(runScript(new JsonSlurperClassic().parseText(line)))
    } catch (Throwable error) {
        def trace = new StringWriter()
        StackTraceUtils.deepSanitize(error).printStackTrace(new PrintWriter(trace))
        JsonOutput.toJson([error: trace.toString()])
    }
}

// By reflection, since Groovy 2 cannot call the static methods of an interface.
ProcessHandle self() { ProcessHandle.getMethod('current').invoke(null) }

void finish() {
    self().descendants().toArray().each { it.destroyForcibly() }
    Runtime.runtime.halt(0)
}

def (port, token) = System.in.newReader().readLine().tokenize()
def parent = self().parent().get().pid()
Thread.startDaemon {
    while (self().parent().orElse(null)?.pid() == parent) Thread.sleep(500)
    finish()
}

def server = new Socket('127.0.0.1', port as int)
server.tcpNoDelay = true
server.outputStream.write("$token\n".getBytes('UTF-8'))
server.inputStream.eachLine('UTF-8') { line ->
    server.outputStream.write("${answer(line)}\n".getBytes('UTF-8'))
}
finish()

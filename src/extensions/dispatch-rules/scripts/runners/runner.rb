# Runs Ruby scripts for Foyer. The protocol is described in ../protocol.ts.

require 'json'
require 'socket'

module FoyerRunner
  class Request
    def initialize(call) = @call = call
    def method = @call['method']
    def requestURI = @call['requestURI']
    def getParameter(name) = @call['parameters'][name.to_s]
    def getHeader(name) = @call['headers'][name.to_s.downcase]
    alias getMethod method
    alias getRequestURI requestURI
  end

  class Writer
    attr_reader :text

    def print(value)
      (@text ||= +'') << value.to_s
      nil
    end

    def println(value = '') = print("#{value}\n")
    def flush = nil
  end

  class Response
    attr_accessor :status, :contentType
    attr_reader :headers, :redirect, :writer
    alias getWriter writer

    def initialize
      @headers = {}
      @writer = Writer.new
    end

    # A Ruby method returns its last value, and these must not become the script's result.
    def setStatus(status) = without_result { @status = status }
    def setContentType(type) = without_result { @contentType = type }
    def setHeader(name, value) = without_result { @headers[name.to_s] = value.to_s }
    def sendRedirect(url) = without_result { @redirect = url.to_s }

    private

    def without_result
      yield
      nil
    end
  end

  Beans = Struct.new(:vrd_hreq, :vrd_hres) do
    def lookupBean(name) = self[name]
  end

  # A script's methods, constants and instance variables live on one of these, for one request.
  class Scope
    def include(*modules) = extend(*modules)
  end

  Script = Struct.new(:source, :globals)
  SCRIPTS = {}
  OWN_GLOBALS = global_variables.map(&:to_s) - %w[$stdout $stderr]

  def self.run(call)
    file, source = call.values_at('file', 'source')
    SCRIPTS[file] = Script.new(source, source.scan(/\$[[:alpha:]_][[:word:]]*/).uniq - OWN_GLOBALS) if source
    response = Response.new
    $vrd_hreq, $vrd_hres = *($bsf = Beans.new(Request.new(call), response))
    result = restoring(SCRIPTS[file].globals) { foyer_evaluate(Scope.new, SCRIPTS[file].source, file) }
    {
      status: response.status, contentType: response.contentType, headers: response.headers,
      redirect: response.redirect, body: response.writer.text, result: result&.to_s
    }
  end

  # Ruby's $globals belong to the process, so those that a script names are put back afterwards.
  def self.restoring(globals)
    before = globals.to_h { |name| [name, eval(name)] }
    yield
  ensure
    before.each { |name, value| eval("#{name} = value") unless eval(name).equal?(value) }
  end

  def self.finish = Gem.win_platform? ? exit!(0) : Process.kill('KILL', 0)

  def self.serve
    port, token = $stdin.gets.split
    $stdout.sync = true
    runner = Process.pid
    Thread.new(Process.ppid) do |parent|
      sleep 0.5 while Process.ppid == parent
      finish
    end
    server = TCPSocket.new('127.0.0.1', port)
    server.setsockopt(:TCP, :NODELAY, true)
    server.write("#{token}\n")
    server.each_line do |line|
      reply = answer(line)
      exit!(0) if Process.pid != runner # A script forked, and only one process may answer.
      server.write("#{reply}\n")
    end
    finish
  end

  def self.answer(line)
    JSON.generate(run(JSON.parse(line.force_encoding('UTF-8'))))
  rescue Exception => e
    JSON.generate(error: e.full_message(highlight: false).force_encoding('UTF-8').scrub)
  end
end

# Outside the module, so that a script's constants are not looked up among the runner's.
def foyer_evaluate(foyer_scope, *foyer_script)
  foyer_scope.instance_eval(*foyer_script)
  foyer_scope.send(:vrd_main)
end

Encoding.default_external = 'UTF-8'
FoyerRunner.serve

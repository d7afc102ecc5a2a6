import { once } from 'node:events';
import { createServer, request as forward } from 'node:http';

/** A reverse proxy on loopback that can be told to treat pieces of uploads badly. */
export class FaultyProxy {
  /** The offset and length of each piece that the server stored. */
  stored = [];
  /** Given a piece's offset and length, names one of the faults below, or nothing to let it through. */
  faultFor = () => undefined;

  #http = createServer((request, response) => this.#handle(request, response));

  #faults = {
    reset: (request) => request.socket.destroy(),
    stall: (request) => request.resume(),
    tooLarge: (request, response) => this.#refuse(request, response, 413),
    badGateway: (request, response) => this.#refuse(request, response, 502),
    lostAnswer: (request, response) => this.#forward(request, response, () => request.socket.destroy()),
  };

  async listen() {
    await once(this.#http.listen(0, '127.0.0.1'), 'listening');
    this.url = `http://localhost:${this.#http.address().port}`;
    return this;
  }

  close() {
    this.#http.close();
    this.#http.closeAllConnections();
  }

  #refuse(request, response, status) {
    request.resume().on('end', () => response.writeHead(status, { 'content-type': 'text/html' }).end('<h1>No</h1>'));
  }

  #forward(request, response, onAnswer) {
    const { method, headers, url: path } = request;
    const upstream = forward(
      { host: '127.0.0.1', port: this.serverPort, method, headers, path, agent: false },
      onAnswer,
    );
    upstream.on('error', () => response.destroy());
    response.on('close', () => upstream.destroy());
    request.pipe(upstream);
  }

  #handle(request, response) {
    const piece = request.method === 'PUT' && {
      offset: Number(new URL(request.url, this.url).searchParams.get('offset')),
      length: Number(request.headers['content-length']),
    };
    const fault = piece && this.faultFor(piece);
    if (fault) return this.#faults[fault](request, response);
    this.#forward(request, response, (answer) => {
      if (piece && answer.statusCode === 200) this.stored.push(piece);
      answer.pipe(response.writeHead(answer.statusCode, answer.headers));
    });
  }
}

def vrd_main():
    vrd_hres.contentType = 'text/plain'
    vrd_hres.writer.print('Hello, ' + vrd_hreq.getParameter('name'))

// Package mocksp is a scripted SAML 2.0 service provider and SAML 1.1 consumer
// for testing identity providers. It sends any request, wrong ones too, and
// judges each answer against named rules, reporting all that are broken.
package mocksp

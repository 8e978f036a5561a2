package yamlfile

import "errors"

// Within puts a parent's path before the field of a *FieldError. It returns any other error, or nil, as it is.
func Within(parent string, err error) error {
	if field, ok := errors.AsType[*FieldError](err); ok {
		return &FieldError{Field: parent + "." + field.Field, Message: field.Message}
	}
	return err
}
